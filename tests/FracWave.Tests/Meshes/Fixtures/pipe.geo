// A quarter of a pipe with radii 1 and 2. Hexahedra fill 0 < z < 1 of one half of it, and prisms that of the other.
// From there to z = 2, the first half goes on in tetrahedra, which Gmsh joins to the hexahedra by pyramids.
// With straight = 1 the arcs are chords.
DefineConstant[straight = 0, edges = 2];
Point(1) = {0, 0, 0};
For k In {0 : 2}
  Point(10 + k) = {Cos(k * Pi / 4), Sin(k * Pi / 4), 0};
  Point(20 + k) = {2 * Cos(k * Pi / 4), 2 * Sin(k * Pi / 4), 0};
  Line(1 + k) = {10 + k, 20 + k};
EndFor
For k In {0 : 1}
  If (straight)
    Line(10 + k) = {10 + k, 11 + k};
    Line(20 + k) = {20 + k, 21 + k};
  Else
    Circle(10 + k) = {10 + k, 1, 11 + k};
    Circle(20 + k) = {20 + k, 1, 21 + k};
  EndIf
  Curve Loop(1 + k) = {1 + k, 20 + k, -2 - k, -10 - k};
  Plane Surface(1 + k) = {1 + k};
EndFor
Transfinite Curve{10, 11, 20, 21} = edges + 1;
Transfinite Curve{1 : 3} = edges;
Transfinite Surface{1, 2};
Recombine Surface{1};
hexahedra[] = Extrude {0, 0, 1} { Surface{1}; Layers{edges - 1}; Recombine; };
prisms[] = Extrude {0, 0, 1} { Surface{2}; Layers{edges - 1}; Recombine; };
free[] = Extrude {0, 0, 1} { Surface{hexahedra[0]}; };
MeshSize{:} = 2 / edges;
Physical Surface("base") = {1, 2};
Physical Surface("joint") = {hexahedra[0]};
Physical Surface("outer") = {hexahedra[3], prisms[3], free[3]};
Physical Volume("hexahedra") = {hexahedra[1]};
Physical Volume("prisms") = {prisms[1]};
Physical Volume("free") = {free[1]};
