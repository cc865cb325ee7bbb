// An L-shaped plate of two materials: (0, 2)² without its upper right quarter, stiff for x > 1.
// Mesh it with: gmsh -2 scripts/l-shape.geo
h = 0.14;

Point(1) = {0, 0, 0, h};
Point(2) = {1, 0, 0, h};
Point(3) = {2, 0, 0, h};
Point(4) = {2, 1, 0, h};
Point(5) = {1, 1, 0, h / 2}; // Solutions are singular at the re-entrant corner.
Point(6) = {1, 2, 0, h};
Point(7) = {0, 2, 0, h};

Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 5};
Line(5) = {5, 6};
Line(6) = {6, 7};
Line(7) = {7, 1};
Line(8) = {2, 5};

Curve Loop(1) = {1, 8, 5, 6, 7};
Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -8};
Plane Surface(2) = {2};

Physical Surface("soft", 1) = {1};
Physical Surface("stiff", 2) = {2};
Physical Curve("left", 11) = {7};
Physical Curve("right", 12) = {3};
Physical Curve("bottom", 13) = {1, 2};
Physical Curve("top", 14) = {6};
Physical Curve("notch", 15) = {4, 5};
