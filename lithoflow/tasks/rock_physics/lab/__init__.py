"""lab: plugs measured dry and saturated, against four models of fluid substitution."""
