// --+ options: -Dsectors=3 +--
@#define names = ["a", "b", "c", "d"]
@#define weight(i) = i/(sectors + 1)
@#define pairs = [(i, j) for (i, j) in (1:sectors)^2 when i < j]
@#ifndef lagged
  @#define lagged = !false
@#endif
@#for i in 1:sectors
var y_@{names[i]} $y^{@{i}}$ (long_name='Sector @{names[i]}');
varexo e_@{i};
@#endfor
model;
@#for i in 1:sectors
  y_@{names[i]} = e_@{i}
  @#if lagged && i != 2
    + @{weight(i)}*y_@{names[i]}(-@{i})
  @#elseif "b" in names
    + @{1/3}*y_a
  @#else
    + never
  @#endif
  @#for (first, second) in pairs when first == i
    + 0.1*y_@{names[second]}(-1)
  @#endfor
  ;
@#endfor
end;
shocks; var e_1 = 1; end;
stoch_simul(order=1, irf=0, nomoments, noprint);
