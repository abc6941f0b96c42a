// A random-walk trend and a forward-looking cycle. The trend's lag is itself observed, with an error.
var trend cycle expected level past;
varexo e_t e_c;
parameters rho weight;
rho = 0.6;  weight = 0.4;

model(linear);
  trend = trend(-1) + e_t;
  cycle = rho * cycle(-1) + 0.1 * cycle(-2) + e_c;
  expected = weight * expected(+1) + cycle;
  level = trend + expected;
  past = 0.5 * past(-1) + trend(-2);
end;

varobs level past;

shocks;
  var e_t; stderr 0.5;
  var e_c; stderr 1;
  var past; stderr 0.3;
end;

estimated_params;
  rho, beta_pdf, 0.6, 0.1;
  weight, beta_pdf, 0.4, 0.1;
  stderr e_t, inv_gamma_pdf, 0.5, 0.3;
end;
