// (0, 3) × (0, 1) at z = 0.5, split at x = 1. The right part is clockwise.
For k In {0 : 2}
  x = k * (k + 1) / 2;
  Point(1 + k) = {x, 0, 0.5, 0.7};
  Point(4 + k) = {x, 1, 0.5, 0.7};
  Line(1 + k) = {1 + k, 4 + k};
EndFor
Line(4) = {1, 2};
Line(5) = {2, 3};
Line(6) = {4, 5};
Line(7) = {5, 6};
Curve Loop(1) = {4, 2, -6, -1};
Plane Surface(1) = {1};
Curve Loop(2) = {2, 7, -3, -5};
Plane Surface(2) = {2};

// Groups overlap, share tags across dimensions, reverse a curve, and may have no name.
Physical Surface("soft clay", 1) = {1};
Physical Surface("béton", 2) = {2};
Physical Surface(7) = {1, 2};
Physical Curve("left", 1) = {1};
Physical Curve("long sides", 2) = {4, 5, -6, -7};
Physical Curve("joint", 3) = {2};
Physical Curve(9) = {1, 3};

// A node that no cell uses.
Point(9) = {5, 5, 5, 1};
Physical Point("far", 1) = {9};
