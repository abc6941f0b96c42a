// Parameters, shocks and options from one stoch_simul to the next, with a numerical steady state.
var y k a;
varexo e u;
parameters alpha rho s;
alpha = 0.3; rho = 0.8;
s = rho/4;
model;
  y = a*k(-1)^alpha*exp(u) + 0.1*(y(+1) - y);
  k = 0.9*k(-1) + s*y;
  log(a) = rho*log(a(-1)) + e;
end;
initval; y = 1; k = 2; a = 1; end;
shocks; var e; stderr 0.1; var u = 0.04; corr e, u = 0.5; end;
options_.nograph = 1;
stoch_simul(order=1, irf=4, hp_filter=1600) y k;

// k is still its initval; the solution's steady state is in oo_.dr.ys.
s = k/10 + oo_.dr.ys(1)/100;
set_param_value('rho', 0.5);
shocks; var e; stderr 0.2; end;
steady;
stoch_simul(order=1);

alpha = k/10;
shocks(overwrite); var u; stderr 0.3; end;
options_.order = 1;
stoch_simul(irf=0, pruning, hp_filter=0) a;

if alpha > 1
  stoch_simul(order=1, irf=9);
else
  set_shock_stderr_value('e', 0.05);
  stoch_simul(order=1, irf=3, loglinear);
end
initval; u = 0.1; end;
stoch_simul(order=1) y;
