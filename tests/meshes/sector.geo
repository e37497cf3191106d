// A quarter of the ring between the radii 1 and 2, of height 0.5 in 3D. The tests mesh it with
// each kind of element. They set `dimension`, and `n_recombined`: how many of the two halves have
// quadrilaterals or hexahedra. In 3D, the other half of a recombined one has prisms.

Point(1) = {0, 0, 0};
For i In {0:2}
  Point(2 + i) = {Cos(i * Pi / 4), Sin(i * Pi / 4), 0};
  Point(5 + i) = {2 * Cos(i * Pi / 4), 2 * Sin(i * Pi / 4), 0};
  Line(1 + i) = {2 + i, 5 + i};
EndFor
For i In {0:1}
  Circle(4 + i) = {2 + i, 1, 3 + i};
  Circle(6 + i) = {5 + i, 1, 6 + i};
  Curve Loop(1 + i) = {1 + i, 6 + i, -(2 + i), -(4 + i)};
  Plane Surface(1 + i) = {1 + i};
  Transfinite Surface{1 + i};
  If (i < n_recombined)
    Recombine Surface{1 + i};
  EndIf
EndFor
Transfinite Curve{1:7} = 3;

If (dimension == 2)
  Physical Surface("lower", 1) = {1};
  Physical Surface("whole", 2) = {1, 2};
  Physical Curve("rim", 7) = {6, 7};
Else
  If (n_recombined > 0)
    made[] = Extrude {0, 0, 0.5} { Surface{1, 2}; Layers{1}; Recombine; };
  Else
    made[] = Extrude {0, 0, 0.5} { Surface{1, 2}; Layers{1}; };
  EndIf
  Physical Volume("lower", 1) = {made[1]};
  Physical Volume("whole", 2) = {made[1], made[7]};
  Physical Surface("rim", 7) = {made[3], made[9]};
EndIf
