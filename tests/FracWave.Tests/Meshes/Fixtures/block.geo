// (0, 1) × (0, 2) × (0, 1.5), split at z = 0.5.
Point(1) = {0, 0, 0, 2};
edge[] = Extrude {1, 0, 0} { Point{1}; };
base[] = Extrude {0, 2, 0} { Curve{edge[1]}; };
lower[] = Extrude {0, 0, 0.5} { Surface{base[1]}; };
upper[] = Extrude {0, 0, 1} { Surface{lower[0]}; };

Physical Volume("lower", 1) = {lower[1]};
Physical Volume("upper", 2) = {upper[1]};
Physical Surface("base", 1) = {base[1]};
Physical Surface("walls", 2) = {lower[{2 : 5}], upper[{2 : 5}]};
