// The unit square without groups, in a form that -setnumber chooses.
DefineConstant[periodic = 0, tilt = 0, recombine = 0, layers = 0, outline = 0];
Point(1) = {0, 0, 0};
Point(2) = {1, 0, tilt};
Point(3) = {1, 1, tilt};
Point(4) = {0, 1, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {1, 4};
Curve Loop(1) = {1, 2, 3, -4};
Plane Surface(1) = {1};
Transfinite Curve{1 : 4} = 3;
Transfinite Surface{1};

If (periodic)
  Periodic Curve{2} = {4} Translate {1, 0, 0};
EndIf
If (recombine)
  Recombine Surface{1};
EndIf
If (layers)
  Extrude {0, 0, 1} { Surface{1}; Layers{layers}; Recombine; }
EndIf
If (outline)
  Physical Curve("outline") = {1 : 4};
EndIf
