// A disc of radius 1 at the origin, cut out of the air in [-5, 5] x [-4, 4].
// Make the mesh with: gmsh -2 obstacle.geo

near = 0.35;
far = 0.7;

Point(1) = {-5, -4, 0, far};
Point(2) = {5, -4, 0, far};
Point(3) = {5, 4, 0, far};
Point(4) = {-5, 4, 0, far};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};

Point(5) = {0, 0, 0, near};
Point(6) = {1, 0, 0, near};
Point(7) = {0, 1, 0, near};
Point(8) = {-1, 0, 0, near};
Point(9) = {0, -1, 0, near};
Circle(5) = {6, 5, 7};
Circle(6) = {7, 5, 8};
Circle(7) = {8, 5, 9};
Circle(8) = {9, 5, 6};

Curve Loop(1) = {1:4};
Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2};

Physical Curve("obstacle") = {5:8};
Physical Curve("outside") = {1:4};
Physical Surface("air") = {1};

// Quadrilaterals of second order, whose edges follow the circle.
Mesh.Algorithm = 6;
Mesh.RecombineAll = 1;
Mesh.Smoothing = 10;
Mesh.ElementOrder = 2;
