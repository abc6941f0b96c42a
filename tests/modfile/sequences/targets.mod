// A parameter that steady_state_model sets, as later statements see it.
var y c;
varexo e;
parameters rho level scale share;
rho = 0.5; level = 2; share = 0.6;
model;
  y = scale + rho*y(-1) + e;
  c = share*y^2;
end;
steady_state_model;
  scale = level*(1 - rho);
  y = level;
  c = share*y^2;
end;
shocks; var e; stderr 0.1; end;
stoch_simul(order=1, irf=3, nograph);

rho = 0.9;
share = scale/4 + y;
stoch_simul(order=1);

x = M_.params(3) + oo_.dr.ys(2);
level = x;
steady;
shocks; var e; stderr scale*y; end;
stoch_simul(order=1);
