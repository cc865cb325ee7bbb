// (0, 3) along x, in two parts, the second drawn backwards.
Point(1) = {0, 0, 0, 0.5};
Point(2) = {1, 0, 0, 0.5};
Point(3) = {3, 0, 0, 0.5};
Line(1) = {1, 2};
Line(2) = {3, 2};

Physical Curve("short", 1) = {1};
Physical Curve("long", 2) = {2};
Physical Point("start", 1) = {1};
Physical Point("end", 2) = {3};
