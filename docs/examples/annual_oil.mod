// Output, inflation and the real price of oil, a year a period. The observed variables are demeaned.
var y (long_name='Output', unit='percent')
    oil (long_name='Real price of oil', unit='percent')
    inflation (long_name='Inflation', unit='points')
    growth (long_name='Growth of output', unit='points')
    oil_growth (long_name='Growth of the price of oil', unit='points');
varexo e_y (long_name='Demand shock')
       e_oil (long_name='Oil shock')
       e_pi (long_name='Cost shock');
parameters rho_y (long_name='Persistence of output')
           rho_oil (long_name='Persistence of the price of oil')
           gamma (long_name='Effect of oil on output')
           omega (long_name='Weight of past inflation')
           kappa (long_name='Slope of the Phillips curve');

rho_y = 0.7;
rho_oil = 0.8;
gamma = 0.05;
omega = 0.4;
kappa = 0;

model(linear);
  [name='Demand']         y = rho_y * y(-1) + gamma * oil + e_y;
  [name='Phillips curve'] inflation = omega * inflation(-1) + 0.3 * inflation(+1) + kappa * y + e_pi;
  [name='Oil']            oil = rho_oil * oil(-1) + e_oil;
  [name='Growth']         growth = y - y(-1);
  [name='Oil growth']     oil_growth = oil - oil(-1);
end;

shocks;
  var e_y;   stderr 0.04;
  var e_oil; stderr 0.25;
  var e_pi;  stderr 0.05;
end;

estimated_params;
  rho_y,        beta_pdf,      0.7,  0.15;
  rho_oil,      beta_pdf,      0.8,  0.1;
  gamma,        normal_pdf,    0.05, 0.05;
  omega,        beta_pdf,      0.4,  0.1;
  kappa,        normal_pdf,    0,    0.2;
  stderr e_y,   inv_gamma_pdf, 0.04, 0.1;
  stderr e_oil, inv_gamma_pdf, 0.25, 0.5;
  stderr e_pi,  inv_gamma_pdf, 0.05, 0.1;
end;
