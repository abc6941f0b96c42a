// Later blocks add to earlier ones, and a covariance stays when a size changes afterwards.
var y; varexo a b c d;
parameters s;
s = 0.5;
model; y = 0.5*y(-1) + a + b + c + d; end;
shocks; var d; stderr 9; end;
shocks(overwrite);
  corr b, a = 0.5;
  var a; stderr -2*s;
  var b = 4;
  var c, a = 0.3;
  var c = 9;
end;
s = 7;
shocks; var b; stderr 4; end;
set_shock_stderr_value('c', 6);
stoch_simul(order=1, irf=0, nomoments, noprint);
shocks; var a; stderr 100; end;
