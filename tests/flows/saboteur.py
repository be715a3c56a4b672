"""A program that runs the command line, and sends it a signal at a chosen moment.

A moment is a count of the files opened and renamed in the project, by any process of the run.
A harm that is a file's name kills every worker that opens the file.
Each line of input asks for one run. The answer comes once all of the run's processes have ended.
"""

import json
import multiprocessing
import os
import signal
import sys
import time

import pyarrow.parquet  # noqa: F401 (loaded once, for all the runs)

import lithoflow.cli.outcome  # noqa: F401
from lithoflow.cli import main
from lithoflow.engine.registry import stages
from lithoflow.project.stage_code import current_code


def run(folder, moment, harm, count):
    os.setsid()
    parent = os.getpid()

    def watch(event, arguments):
        if event == "open" and str(arguments[0]).endswith(harm) and os.getpid() != parent:
            os.kill(os.getpid(), signal.SIGKILL)
        if event in ("open", "os.rename") and str(arguments[0]).endswith(".partial"):
            with count.get_lock():
                count.value += 1
                due = count.value == moment
            if due and harm == "kill a worker":
                os.kill(os.getpid(), signal.SIGKILL)
            elif due:
                if harm == "ctrl-c":
                    os.killpg(parent, signal.SIGINT)  # as a terminal does
                else:
                    os.kill(parent, signal.SIGKILL)
                time.sleep(3600)  # a worker in a long stage, which must not outlive the run

    sys.addaudithook(watch)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    main(["run", folder, "--direct", "--workers", "2"])


if __name__ == "__main__":
    current_code(list(stages()))
    fork = multiprocessing.get_context("fork")
    for line in sys.stdin:
        count = fork.Value("i")
        ended, held = os.pipe()
        process = fork.Process(target=run, args=(*json.loads(line), count))
        process.start()
        os.close(held)
        os.read(ended, 1)  # returns when no process holds the pipe any more
        process.join()
        print(json.dumps([process.exitcode, count.get_obj().value]), flush=True)
