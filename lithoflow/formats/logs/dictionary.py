"""Other people's names for the standard curves, and the words that describe each.

To add a name, write it in its source's row, after the names that are to be preferred to it.
A name that ends in ``?`` can mean something else, and counts only if its unit fits. Leave out a
name that has two meanings in one unit, such as RM (mud or medium) or RES.

This is a module and not a data file so that the cache, which digests code, sees a change.
"""

# Russian names and units are in Cyrillic on purpose.
# ruff: noqa: RUF001

NAMES: dict[str, dict[str, str]] = {
    "in common use": {
        "GR": "GRGM GRCO GRCOR GAMM GAMA_RAY NGAM NATURAL_GAMMA GR_TOTAL GRTOT GRN?",
        "SP": "SPONT SPON SELF_POTENTIAL",
        "RHOB": "BDEN RHOC? BULK_DEN BULKDENSITY DENSIDAD DENSITE DICHTE",
        "DRHO": "DENC DELRHO DELTA_RHO DENSCORR CORR? DCORR",
        "PEF": "PEFF PEDN PHOTOELECTRIC",
        "NPHI": "NPHILS NPHILIM NPORLS PHINLS CNPOR_LS TNPH_LS NPOR_LS NPHISS NPHISAN NPORSS "
        "PHINSS TNPH_SS NPOR_SS NPHIDL NPHIDOL NPHI_DL NPORDL NEUTRON_POR NEUTRONPOROSITY PORN",
        "DPHI_LOG": "DPHI_LS DPHI_LIM DPHILS DPHL DPLS DLIM DPHI_SS DPHI_SAN DPHISS DPHS DPSS "
        "DPHI DPHZ DPOR PHID DPHI_DOL DPHIDL DPHD DPDL DENSITY_POROSITY",
        "DT": "DELT DELTAT DELTA_T DTCOMP DT_P DTCP SON? SLOWNESS? P_SLOWNESS P_VELOCITY?",
        "DTS": "DTSHEAR DT_SHEAR DT_S S_SLOWNESS SHEAR? S_VELOCITY?",
        "CALI": "CALP CALR CALD DCALI? CALIPER_DIAMETER HOLE_DIAMETER",
        "BS": "BITS? BSZ BIT_DIAMETER",
        "RT": "RES_D RESDEEP RES_DEP R_DEEP DEEPRES DRES RDP? RTRUE RES_TRUE DEEP?",
        "RMED": "RES_M RES_MEDIUM RMEDIUM MEDRES MED_RES MRES?",
        "RSHAL": "RES_S RESSHAL RES_SHALLOW RSHALLOW RSHL SHALRES SHAL_RES SRES? SHALLOW?",
        "RXO": "RX0 RES_XO RMICRO RES_MICRO MICRO_RES",
        "CGR": "GR_KTH GRKTH",
        "DEVI": "DEVIATION? INCLINATION? INCL? INC? HDEV? DEVIA? DRIFT? HOLE_DEVIATION",
        "HAZI": "HOLE_AZIMUTH HAZIM AZIMUTH? AZIM? AZI?",
    },
    "Schlumberger, wireline": {
        "GR": "HGR_EDTC EHGR_EDTC GR_STGC GR_TMG",
        "SP": "SPAR ASCA?",
        "RHOB": "RHOI NRHO RHL?",
        "PEF": "PEFI",
        "NPHI": "HTNP_LIM HNPO_LIM HTNP_SAN HNPO_SAN HTNP_DOL HNPO_DOL ENPH",
        "DPHI_LOG": "DPH8 HDPH_LIM HDPH_SAN HDPH_DOL DPO? DPL?",
        "DT": "DTCO_MPS DTRP DTTP",
        "DTS": "DTSM_FAST DTRS DTTS",
        "CALI": "HDAR LCAL",
        "RT": "AHO90 AE90 AST90 ASF90 ASO90 AHTRT AHFRT AHORT ATRT AFRT AORT IDER IDVR LLDC ILDC "
        "RLA4 AT60 AHT60 AF60 AHF60 AO60 AHO60 AE60 ATCO90? AFCO90? AOCO90? AHTCO90? AHFCO90?",
        "RMED": "AHO30 AE30 AST30 ASF30 IMER IMVR ILMC LLM?",
        "RSHAL": "AHO10 AE10 AST10 ASF10 LLSC RLA2 AT20 AHT20 AF20 AHF20 AO20 RSFL? SFLB",
        "RXO": "RXO_HRLT RXOI RMSFL PROX?",
        "DEVI": "GDEV? GDEV_EDTC? SDEVM?",
    },
    "Schlumberger, while drilling": {
        "GR": "GR_CDR GR_RAB GR_IMP GR_ARC_FILT ARC_GR GRM1 MWD_GR_BHC GR_CAL ARC_GR_UNC",
        "RHOB": "IDRO ROBB_RT",
        "DRHO": "IDDR",
        "PEF": "IDPE",
        "NPHI": "TNPB",
        "CALI": "UCAV DCAV",
        "RT": "P34H P40L A34H A40L P40H_UNC A40H_UNC RES_RING RES_BD ATR? RAD?",
        "RMED": "P28L P22H A28H P28H_UNC RES_BM",
        "RSHAL": "P16L A16H P16H_UNC RES_BS",
    },
    "Baker Hughes, wireline": {
        "GR": "GRSL",
        "RHOB": "ZDENC",
        "NPHI": "CNCLS CNCSS CNCFLS CNCFSS",
        "DPHI_LOG": "PORZ PORZC",
        "DT": "DT24QI DTCQI",
        "DTS": "DTSQI",
        "CALI": "CALXZ CALZ",
        "RT": "M1R9 M4R9 M1RX M4RX M0R9 M2R6 M1R6 M4R6 MLR4C MLR4",
        "RMED": "M1R3 M4R3 M0R3 MLR3C MLR3",
        "RSHAL": "M1R1 M4R1 M0R1 M2R2 M1R2 M4R2 MLR1C MLR1 RFOC",
    },
    "Baker Hughes, while drilling": {
        "GR": "GRCFM GRCM GRAFM GRCFX GRAFX GR1CFM GR1AM GR1AX NBGRCFM",
        "RHOB": "BDCM BDCFX",
        "DRHO": "DRHFM DRHM DRHX DRHFX",
        "PEF": "DPEFM DPEM DPEX",
        "NPHI": "NPCKLFM NPCKLM NPCLFM NPCLM NPKLFM NPLFM NPLM NPCKLFX NPCLX NPLX NPCKSFM NPCKSM "
        "NPCSFM NPCSM NPSFM NPSM NPSX",
        "DT": "DTHM",
        "CALI": "CALCM CALCFM CALCX",
        "RT": "RPCHM RPCH RPCLM RPCL RACHM RACH RACLM RACL RPCEHX RPCELX RACEHX RACELX RPCHX RPCLX "
        "RACHX RACLX",
        "RSHAL": "RPCESHM RPCSHM RPCESLM RPCSLM RPCESHX",
        "DEVI": "INNM?",
    },
    "Halliburton, wireline": {
        "GR": "GSGR",
        "NPHI": "NLIM NSAN NDOL",
        "DPHI_LOG": "DSAN DDOL",
        "RT": "RO90 RF90 RT60 RO60 RF60 HRID",
        "RMED": "RO30 RF30 HRIM",
        "RSHAL": "RO10 RF10 RT20 RO20 RF20 HDFL",
        "CGR": "GRTC",
    },
    "Halliburton Sperry, while drilling": {
        "GR": "DGRC DGRCC DGR SGRA SGRB PGRC HAGRC",
        "RHOB": "ALCDL SBDC",
        "DRHO": "ALDCLC SCOR",
        "PEF": "ALPELC SNP2?",
        "NPHI": "TNPS TNPD",
        "RT": "R39PC R39P SEDP EDP? RH48PC RH48P ARH48P SEDA R39AC",
        "RMED": "R27PC R27P SEMP RH32PC RH32P ARH32P",
        "RSHAL": "R15PC R15P SESP R09PC R09P SEXP RH16PC RH16P ARH16P",
    },
    "Weatherford and Reeves": {
        "GR": "GRGR GMGC GGCE",
        "RHOB": "HDEN",
        "DPHI_LOG": "DPRL DPRS DPRD",
        "CALI": "CADE CATB",
        "RT": "RTAT RTAF R85T R85F R60O R60T R60F",
        "RMED": "R40T R40F R30O R30T R30F",
        "RSHAL": "R20T R20F FEFC",
        "RXO": "MRRS",
    },
    "Century": {
        "GR": "GAM_NAT NAT_GAM GAMMA_NAT",
        "RHOB": "DEN_CDL CODE?",
        "NPHI": "POR_NEU",
        "DPHI_LOG": "POR_DEN",
        "DT": "DEL_T",
        "RMED": "RES_64N RES_MG",
        "RSHAL": "RES_16N RES_SG",
        "DEVI": "SANG?",
        "HAZI": "SANGB?",
    },
    "older North American": {
        "RHOB": "FDC? CDL?",
        "NPHI": "CNS? CNLL CNDL SNPL SNPS SWN? NPLI",
        "DT": "BHC? BCS? ACTC",
        "RT": "IL? RIL? 6FF40 R6FF40 DIL? ID? LL? LL3? LL7? LL9? RLL7 RLL? GUARD? CIL?",
        "RMED": "IM? LN? RLN? R64? LONG_NORMAL AM64",
        "RSHAL": "RSN? R16? SHORT_NORMAL ASN? AM16 RLL8 SGRD_RES",
    },
    "Russian": {
        "GR": "GK ГК",
        "SP": "ПС",
        "RHOB": "GGKP GGK_P GGK? ГГКП ГГК_П ГГК? ПЛОТНОСТЬ",
        "NPHI": "W? WNK? WNKT? WNGK? NKT? NNKT? NGK? НКТ? ННКТ? НГК?",
        "DT": "AK? АК? ДТ? DTP1 DTP2",
        "CALI": "DS? KV? ДС? КВ? KAV?",
        "BS": "DSN? DN? ДН?",
        "RT": "BK? БК? IK? ИК? RIK? RBK? УЭС?",
        "RXO": "MBK? BMK? МБК? БМК?",
        "DEVI": "ZENIT? ЗЕНИТ? UGOL? УГОЛ?",
        "HAZI": "AZIMUT? АЗИМУТ?",
    },
    "Chinese": {
        "GR": "自然伽马 自然伽玛 伽马 伽玛",
        "SP": "自然电位",
        "RHOB": "补偿密度 体积密度 岩性密度 密度",
        "PEF": "光电吸收截面指数",
        "NPHI": "补偿中子 中子孔隙度 中子",
        "DT": "声波时差 纵波时差 声波",
        "DTS": "横波时差",
        "CALI": "井径",
        "BS": "钻头直径",
        "RT": "深侧向 深侧向电阻率 深感应 深感应电阻率 深电阻率 CON1?",
        "RMED": "中感应 中感应电阻率",
        "RSHAL": "浅侧向 浅侧向电阻率 八侧向 浅电阻率",
        "RXO": "微球 微球聚焦 微球型聚焦电阻率 微侧向 冲洗带电阻率 RPRX",
        "CGR": "无铀伽马",
        "DEVI": "井斜 井斜角",
        "HAZI": "井眼方位 井眼方位角",
    },
}

# What a description says of a curve that is, without doubt, this one. The unit must fit too.
DESCRIPTIONS = {
    "GR": r"gamma|rayos? gama|raios? gama|гамма|伽[马玛]",
    "SP": r"spontaneous|self.?potential|espont[aâá]neo|自然电位",
    "RHOB": r"bulk.?dens|dens\w*\W+bulk|(compensated|formation) dens|^\W*\d*\W*density\W*$|"
    r"плотность пород|объ[её]мная плотность|(补偿|体积|岩性)密度",
    "DRHO": r"dens.*correction|correction.*dens|delta.?rho|密度[校矫]正",
    "PEF": r"photo.?electric|光电",
    "NPHI": r"neut.*(poro|phi)|poro.*neut|(compensated|thermal|sidewall) neutron|"
    r"водородосодерж|нейтрон.*порист|中子",
    "DPHI_LOG": r"dens\w*\W+poro|poro\w*\W+(from )?dens|密度孔隙度",
    "DT": r"compression|sonic|acoustic|(transit|travel) time|\bp.?wave|интервальное время|"
    r"(声波|纵波)时差",
    "DTS": r"shear|\bs.?wave|横波",
    "CALI": r"cal+iper|hole (diam|size)|каверно|диаметр скважины|井径",
    "BS": r"bit.?(size|diam)|номинальный диаметр|钻头",
    "RT": r"\bdeep|true (formation )?resist|\b(90|120) ?in|profund[ao]|深(侧向|感应|电阻)",
    "RMED": r"\bmedium|\b30 ?in|中感应",
    "RSHAL": r"shallow|\b10 ?in|short normal|\brasa\b|somer[ao]|浅(侧向|感应|电阻)",
    "RXO": r"\brxo\b|(flushed|invaded).zone|micro.?(spheric|laterolog|cylind)|微球|冲洗带",
    "CGR": r"(without|minus|less|no) uranium|uranium.free|computed gamma|无铀",
    "THOR": r"thorium",
    "URAN": r"uranium",
    "POTA": r"potassium",
    "DEVI": r"(hole|well|wellbore) (deviation|inclination|drift)|^\W*\d*\W*(deviation|inclination)"
    r"\W*$|зенитный угол|井斜",
    "HAZI": r"(hole|well|wellbore|drift) azimuth",
}

_OF_A_FLUID = (
    r"\b(mud|mudcake|filtrate|water|fluid|brine)\W+(\w+\W+)?(resist|conduct|dens|weight)|"
    r"(resistivity|conductivity|density)\W+(of\W+)?(the\W+)?(drilling\W+|formation\W+)?"
    r"(mud|filtrate|water|fluid|brine)(?!\W*(corr|comp|based))|раствор|жидкост|泥浆|钻井液|地层水"
)
_NOT_A_RESISTIVITY = rf"{_OF_A_FLUID}|shale resist|resistivity\W+(of\W+)?shale"

# What a description says of a curve that is not this one, whatever its mnemonic.
CONTRADICTIONS = {
    "GR": r"gamma.gamma|neutron.gamma|gradient|(grain|gas) (size|ratio|rate)",
    "SP": r"pressure|speed|shot.?point|single.point",
    "RHOB": rf"{_OF_A_FLUID}|(matrix|grain|circulating)\W+dens|dens\w*\W+(matrix|grain)\W*$|"
    r"density correction|delta.?rho",
    "DRHO": r"(corrected|compensated) (bulk )?density\W*$",
    "NPHI": r"count rate|\bcounts\b",
    "DPHI_LOG": r"effective|total poro|shale.corr|cross.?plot|neutron|\bcore\b",
    "DT": r"shear(?!\W+(sonic )?imag)|stoneley|\bs.?wave|(mud|fluid|matrix) (slowness|transit)",
    "DTS": r"stoneley",
    "CALI": r"differential|calcite|calcium|calcimet",
    "RT": _NOT_A_RESISTIVITY,
    "RMED": _NOT_A_RESISTIVITY,
    "RSHAL": _NOT_A_RESISTIVITY,
    "RXO": _NOT_A_RESISTIVITY,
    "DEVI": r"magnetic|\bdip\b|standard dev",
    "HAZI": r"\b(dip|pad|fast|fracture|breakout|tool.?face)\b",
}

# Words for what is no plain reading of the rock: a statistic, a part of an image, a stage in the
# processing, or somebody's interpretation. Such a curve is never taken for its description.
NOT_A_READING = (
    r"\b(limit|m(in|ax)(imum)?|std|sd|error|err|flag|ratio|cut.?off|base.?line|value|clean|shale|"
    r"clay|matrix dens\w*|core|mud|mudcake|raw|uncal\w*|sector|quadrant|image|up|down|left|right|"
    r"top|bottom|near|far|model\w*|syn\w*|pred\w*|pseudo|fit|trend|wet|dry|vertical resist\w*)\b|"
    r"confidence|uncertain|quality|standard dev|indicator|difference|standoff|spac(ed|ing)|"
    r"azimuthal|reconstr|estimat|calculated|substitut|normali[sz]|before corr|volumetric|casing|"
    r"borehole (potass|sal)|correction (factor|coef)|time (since|after)|[*=]|"
    r"neutron\W+dens|density\W+neutron|cross.?plot|separation|average|effective|total poro|"
    r"(porosity|ray|resistivity|caliper) correction|\brwa\b|offset well|"
    r"(water|fluid) resistivity|(delta.?t|slowness|time)\W+(of\W+)?(the\W+)?(matrix|fluid)"
)

# Mnemonics of an evaluation's results and constants.
INTERPRETED = (
    r"(PHI[EFT]|S(W|XO)[ET]?|V(SH|CL)\w?|BVW|KLOG\w?|PERM|R(W|WA|MF|MC|MUD|O|0|SH|CL)|"
    r"RHO(MA|FL?|G|SH)|GR(MIN|MAX|SH|CL)|DT(MA|FL?|SH))(_.*)?|.*FLAG.*"
)

# What is added to a mnemonic without changing what it measures: GR_EDIT, RHOB_RUN2, LWD_GR.
AFFIXES = (
    r"(R|RUN|PASS)?\d{1,2}|ED|EDT|EDIT|EDITED|COR|CORR|CORRECTED|EC|ENV|DS|LOG|MAIN|MERGED?|MRG|"
    r"SPL|SPLICED?|COMP|FINAL|FILT|HR|WL|LWD|MWD|MEM|RM|RT"
)
