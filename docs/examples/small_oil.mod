// A three-equation economy in which the price of oil lifts demand. Variables are log deviations.
var y (long_name='Output', unit='percent')
    pi (long_name='Inflation', unit='points')
    r (long_name='Interest rate', unit='points')
    oil (long_name='Price of oil', unit='percent')
    u (long_name='Cost pressure', unit='points');
varexo e_y (long_name='Demand shock')
       e_u (long_name='Cost shock')
       e_oil (long_name='Oil shock');
parameters beta (long_name='Discount factor')
           kappa (long_name='Slope of the Phillips curve')
           phi (long_name='Response of the interest rate to inflation')
           gamma (long_name='Effect of oil on demand')
           rho_oil (long_name='Persistence of the price of oil')
           rho_u (long_name='Persistence of cost pressure');

beta = 0.98;
kappa = 0.1;
phi = 1.5;
gamma = 0.02;
rho_oil = 0.7;
rho_u = 0.5;

model(linear);
  [name='Demand']         y = 0.5 * y(+1) + 0.5 * y(-1) - 0.2 * (r - pi(+1)) + gamma * oil + e_y;
  [name='Phillips curve'] pi = beta * pi(+1) + kappa * y + u;
  [name='Policy']         r = phi * pi + 0.5 * y;
  [name='Oil']            oil = rho_oil * oil(-1) + e_oil;
  [name='Costs']          u = rho_u * u(-1) + e_u;
end;

shocks;
  var e_y;   stderr 0.01;
  var e_u;   stderr 0.01;
  var e_oil; stderr 0.15;
end;

estimated_params;
  gamma,        normal_pdf,    0.02, 0.02;
  rho_oil,      beta_pdf,      0.7,  0.1;
  rho_u,        beta_pdf,      0.5,  0.2;
  stderr e_y,   inv_gamma_pdf, 0.01, 0.05;
  stderr e_u,   inv_gamma_pdf, 0.01, 0.05;
  stderr e_oil, inv_gamma_pdf, 0.1,  0.5;
end;

stoch_simul(order=1, irf=20) y pi r oil;
