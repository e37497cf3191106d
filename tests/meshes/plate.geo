// Every plate-* file holds these four cells of [0, 2] x [0, 1.5]: soil (1) left of x = 0.5,
// rock (2) right of it, and the boundary top (7). Gmsh writes those that this names:
//   gmsh plate.geo -parse_and_exit

Point(1) = {0, 0, 0};
Point(2) = {0.5, 0, 0};
Point(3) = {2, 0, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Transfinite Curve{1, 2} = 2;
soil[] = Extrude {0, 1.5, 0} { Curve{1}; Layers{2}; Recombine; };
rock[] = Extrude {0, 1.5, 0} { Curve{2}; Layers{2}; Recombine; };
Physical Surface("soil", 1) = {soil[1]};
Physical Surface("rock", 2) = {rock[1]};
Physical Curve("top", 7) = {soil[0], rock[0]};
Mesh 2;

Mesh.MshFileVersion = 1;
Save "plate-1.msh";
Mesh.MshFileVersion = 2.2;
Save "plate-2.2.msh";
Mesh.MshFileVersion = 4.1;
Save "plate-4.1.msh";
Mesh.Binary = 1;
Save "plate-4.1-binary.msh";
Save "plate-binary.vtk";
Mesh.MshFileVersion = 2.2;
Save "plate-2.2-binary.msh";
