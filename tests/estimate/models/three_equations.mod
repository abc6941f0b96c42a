// Three New Keynesian equations. Output is observed only as an annual mean, and the priors of the shock
// sizes are 200 to 500 times too small.

var x pi r demand cost annual_x;
varexo e_demand e_cost e_rate;
parameters kappa phi rho_demand rho_cost;
kappa = 0.15; phi = 1.8; rho_demand = 0.85; rho_cost = 0.3;
model(linear);
  x = x(+1) - (r - pi(+1)) + demand;
  pi = 0.99 * pi(+1) + kappa * x + cost;
  r = phi * pi + e_rate;
  demand = rho_demand * demand(-1) + e_demand;
  cost = rho_cost * cost(-1) + e_cost;
  annual_x = (x + x(-1) + x(-2) + x(-3)) / 4;
end;
estimated_params;
  kappa, gamma_pdf, 0.4, 0.3;
  phi, normal_pdf, 1.3, 0.5;
  rho_demand, beta_pdf, 0.5, 0.2;
  rho_cost, beta_pdf, 0.6, 0.2;
  stderr e_demand, inv_gamma_pdf, 0.001, inf;
  stderr e_cost, inv_gamma_pdf, 0.001, inf;
  stderr e_rate, inv_gamma_pdf, 0.001, inf;
end;
varobs annual_x pi r;
