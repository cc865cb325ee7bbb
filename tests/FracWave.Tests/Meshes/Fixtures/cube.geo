// The unit cube in free tetrahedra, with the same triangles on opposite sides. Many of their edges are equally long.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
MeshSize{:} = 0.6;
Periodic Surface{2} = {1} Translate {1, 0, 0};
Periodic Surface{4} = {3} Translate {0, 1, 0};
Periodic Surface{6} = {5} Translate {0, 0, 1};
Physical Volume("cube") = {1};
