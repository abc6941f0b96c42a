// Stochastic growth with government spending, its steady state set by ratios.
@#ifndef PERSISTENT_SPENDING
  @#define PERSISTENT_SPENDING = 1
@#endif

var y (long_name='Output') c (long_name='Consumption') i (long_name='Investment') k (long_name='Capital')
    g (long_name='Government spending') a (long_name='Productivity');
varexo e_a (long_name='Productivity shock') e_g (long_name='Spending shock');
parameters alpha beta delta i_y g_y rho_a rho_g;

alpha = 0.5;
beta = 0.99;
i_y = 0.3;
g_y = 0.2;
rho_a = 0.8;
rho_g = 0.5 * @{PERSISTENT_SPENDING};

model;
  [name='Euler']      1/c = beta/c(+1) * (alpha * y(+1)/k + 1 - delta);
  [name='Production'] y = a * k(-1)^alpha;
  [name='Capital']    k = (1 - delta) * k(-1) + i;
  [name='Resources']  y = c + i + g;
  [name='Spending']   log(g/steady_state(g)) = rho_g * log(g(-1)/steady_state(g)) + e_g + g_y - steady_state(g/y);
  [name='Technology'] log(a) = rho_a * log(a(-1)) + e_a;
end;

steady_state_model;
  delta = i_y * (1/beta - 1) / (alpha - i_y);
  a = 1;
  k = (i_y/delta)^(1/(1 - alpha));
  y = k^alpha;
  i = i_y * y;
  g = g_y * y;
  c = y - i - g;
end;

shocks;
  var e_a; stderr 0.02;
  var e_g; stderr 0.05;
end;

stoch_simul(order=1, irf=20) y c i;
