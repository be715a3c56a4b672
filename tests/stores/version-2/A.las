~Version
VERS. 2.0 :
WRAP. NO :
~Well
NULL. -999.25 :
WELL. A : synthetic
~Curve
DEPTH.m :
GR.gAPI :
RHOB.g/cm3 :
RT.ohm.m :
~A
1000 20 2.32 16
1001 20 2.32 16
1002 20 2.32 16
