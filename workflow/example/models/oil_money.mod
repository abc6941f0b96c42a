// Oil, money and inflation: a small model to learn with, and to replace with your own.
// A period is a year, and variables are log deviations from trend. The values are assumed.
var y (long_name='Output', unit='percent')
    pi (long_name='Inflation', unit='points')
    mu (long_name='Money growth', unit='points')
    m (long_name='Real money balances', unit='percent')
    r (long_name='Nominal interest rate', unit='points')
    oil (long_name='Real price of oil', unit='percent')
    a (long_name='Productivity', unit='percent');
varexo e_oil (long_name='Oil shock')
       e_mu (long_name='Money shock')
       e_a (long_name='Productivity shock');
parameters beta (long_name='Discount factor')
           sigma (long_name='Response of demand to the real interest rate')
           eta (long_name='Response of money demand to the interest rate')
           kappa (long_name='Slope of the Phillips curve')
           gamma (long_name='Effect of oil on potential output')
           chi (long_name='Effect of oil on money growth')
           phi (long_name='Response of money growth to inflation')
           rho_mu (long_name='Persistence of money growth')
           rho_oil (long_name='Persistence of the price of oil')
           rho_a (long_name='Persistence of productivity');

beta = 0.96;
sigma = 0.5;
eta = 1;
kappa = 1.5;
gamma = 0.05;
chi = 0.05;
phi = 0;
rho_mu = 0.5;
rho_oil = 0.8;
rho_a = 0.7;

model(linear);
  [name='Demand']         y = y(+1) - sigma * (r - pi(+1));
  [name='Phillips curve'] pi = beta * pi(+1) + kappa * (y - gamma * oil - a);
  [name='Money demand']   m = y - eta * r;
  [name='Money stock']    m = m(-1) + mu - pi;
  [name='Money rule']     mu = rho_mu * mu(-1) + chi * oil - phi * pi + e_mu;
  [name='Oil']            oil = rho_oil * oil(-1) + e_oil;
  [name='Productivity']   a = rho_a * a(-1) + e_a;
end;

shocks;
  var e_oil; stderr 0.25;
  var e_mu;  stderr 0.04;
  var e_a;   stderr 0.04;
end;

estimated_params;
  kappa,        gamma_pdf,     1.5,  0.75;
  gamma,        normal_pdf,    0.05, 0.05;
  chi,          normal_pdf,    0.05, 0.05;
  rho_mu,       beta_pdf,      0.5,  0.2;
  rho_oil,      beta_pdf,      0.8,  0.1;
  rho_a,        beta_pdf,      0.7,  0.15;
  stderr e_oil, inv_gamma_pdf, 0.25, 0.5;
  stderr e_mu,  inv_gamma_pdf, 0.04, 0.1;
  stderr e_a,   inv_gamma_pdf, 0.04, 0.1;
end;

stoch_simul(order=1, irf=10) y pi mu oil;
