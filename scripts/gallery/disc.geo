// The unit disc, in curved triangles of order 4.
// Mesh it with: gmsh -2 scripts/gallery/disc.geo
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};

Physical Surface("skin") = {1};
Physical Curve("rim") = {1};

Mesh.MeshSizeMax = 0.2;
Mesh.ElementOrder = 4;
