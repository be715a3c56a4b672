~Version
 VERS.  2.0          : CWLS LAS 2.0
 WRAP.  NO           : Unwrapped
~Well
 STRT.m  1000         : First depth
 STOP.m  1002         : Last depth
 STEP.m  1            : 0 if it varies
 NULL.   -999.25      : Missing value
 WELL.   A            : Well
 UWI.                 : Unique well ID
 COMP.                : Company
 FLD.                 : Field
 LOC.                 : Location
 CTRY.                : Country
 SRVC.                : Service company
 DATE.                : Date
~Curve
 DEPT.m                   : Measured depth
 ZONE.                    : Zone
 GR.gAPI                  : Gamma ray
 RHOB.g/cm3               : Bulk density
 RT.OHMM                  : Deep resistivity
 TVD.m                    : True vertical depth below the depth datum
 TVDSS.m                  : True vertical depth below sea level
 TEMP.degC                : Formation temperature
 VSH.V/V                  : Shale volume
 PHID.V/V                 : Density porosity, not clipped
 PHIT.V/V                 : Total porosity
 PHIE.V/V                 : Effective porosity; PHIT if there is no shale correction
 RW.OHMM                  : Formation water resistivity at formation temperature
 SW.V/V                   : Water saturation of the effective porosity
 RWA.OHMM                 : Apparent water resistivity
 BVW.V/V                  : Bulk volume of water, PHIE times SW
 NET.                     : Net rock
 PAY.                     : Net rock that is pay
~Parameter
 STATUS.                        current      : Whether this is up to date
 CONDITION_VALUE.degC           20.0         : temperature value, assumed
 CONDITION_AT_TVD.m             0.0          : temperature at_tvd, assumed
 CONDITION_GRADIENT.degC/km     30.0         : temperature gradient, assumed
 SHALE_METHOD.                  linear       : shale method, set for the field
 SHALE_GR_CLEAN.gAPI            20.0         : shale gr_clean, set for the field
 SHALE_GR_SHALE.gAPI            120.0        : shale gr_shale, set for the field
 POROSITY_MATRIX.               sandstone    : porosity matrix, assumed
 POROSITY_MATRIX_DENSITY.g/cm3  2.65         : porosity matrix_density, set for the field
 POROSITY_FLUID_DENSITY.g/cm3   1.0          : porosity fluid_density, set for the field
 POROSITY_METHOD.               density      : porosity method, set for the field
 POROSITY_SHALE_CORRECTION.     false        : porosity shale_correction, assumed
 POROSITY_SONIC.                wyllie       : porosity sonic, assumed
 POROSITY_MATRIX_DT.us/ft       55.5         : porosity matrix_dt, assumed
 POROSITY_FLUID_DT.us/ft        189.0        : porosity fluid_dt, assumed
 POROSITY_COMPACTION.           1.0          : porosity compaction, assumed
 SATURATION_METHOD.             archie       : saturation method, set for the field
 SATURATION_RW.OHMM             0.04         : saturation rw, set for the field
 SATURATION_A.                  1.0          : saturation a, set for the field
 SATURATION_M.                  2.0          : saturation m, set for the field
 SATURATION_N.                  4.0          : saturation n, set for the field
 PAY_NET.                       VSH < 0.3 and PHIE > 0.1 : pay net, assumed
 PAY_PAY.                       SW < 0.55    : pay pay, assumed
~Other
Evaluated with lithoflow.
~ASCII
1000 -999.25 20 2.32 16 1000 -999.25    50 0 0.2 0.2 0.2 0.04 0.5 0.64 0.1 1 1
1001 -999.25 20 2.32 16 1001 -999.25 50.03 0 0.2 0.2 0.2 0.04 0.5 0.64 0.1 1 1
1002 -999.25 20 2.32 16 1002 -999.25 50.06 0 0.2 0.2 0.2 0.04 0.5 0.64 0.1 1 1
