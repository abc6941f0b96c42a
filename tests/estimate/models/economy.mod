// A small monetary economy that uses every feature of the likelihood: an annual mean, a year-on-year rate,
// a long lead, a lagged shock, correlated shocks and measurement errors, and each family of prior.

// 1: leave the steady state to a numerical search.
@#ifndef NUMERICAL
  @#define NUMERICAL = 0
@#endif

var y c i k h w lam R pi mc a g long_rate obs_y obs_pi obs_c obs_R;
varexo e_a e_g e_r e_p e_off;
parameters beta sigma habit delta alpha slope phi rho_r rho_a rho_g news pi_ss g_y chi;

beta = 0.99;  sigma = 1.5;  habit = 0.5;  delta = 0.025;  alpha = 0.33;  slope = 0.1;  phi = 1.6;
rho_r = 0.7;  rho_a = 0.9;  rho_g = 0.8;  news = 0.3;  pi_ss = 1.02;  g_y = 0.2;  chi = 1;

model;
  lam = (c - habit * c(-1))^(-sigma);
  lam * w = chi * h;
  lam = beta * R * lam(+1) / pi(+1);
  lam * (1 + 4 * (k / k(-1) - 1)) = beta * lam(+1) * (alpha * mc(+1) * y(+1) / k + 1 - delta + 4 * (k(+1) / k - 1));
  k = (1 - delta) * k(-1) + i;
  y = a * k(-1)^alpha * h^(1 - alpha);
  w * h = (1 - alpha) * mc * y;
  y = c + i + g * g_y * steady_state(y);
  log(pi / pi_ss) = beta * log(pi(+1) / pi_ss) + slope * log(mc / 0.85) + e_p;
  log(R * beta / pi_ss) = rho_r * log(R(-1) * beta / pi_ss) + (1 - rho_r) * phi * log(pi / pi_ss) + e_r;
  log(a) = rho_a * log(a(-1)) + e_a + news * e_a(-1);
  log(g) = rho_g * log(g(-1)) + e_g + e_off;
  long_rate = (R + R(+1) + R(+2)) / 3;

  obs_y = (y + y(-1) + y(-2) + y(-3)) / (4 * steady_state(y));
  obs_pi = pi * pi(-1) * pi(-2) * pi(-3);
  obs_c = c / c(-1);
  obs_R = long_rate;
end;

@#if NUMERICAL
initval;
  y = 2.5;  c = 1.5;  i = 0.5;  k = 20;  h = 1;  w = 1.5;  lam = 1;  R = 1.03;  pi = 1.02;  mc = 0.85;
  a = 1;  g = 1;  long_rate = 1.03;  obs_y = 1;  obs_pi = 1.08;  obs_c = 1;  obs_R = 1.03;
end;
@#else
steady_state_model;
  a = 1;  g = 1;  h = 1;  mc = 0.85;
  pi = pi_ss;
  R = pi / beta;
  k = (alpha * mc / (1 / beta - 1 + delta))^(1 / (1 - alpha));
  y = k^alpha;
  i = delta * k;
  c = (1 - g_y) * y - i;
  w = (1 - alpha) * mc * y;
  lam = ((1 - habit) * c)^(-sigma);
  chi = lam * w;
  long_rate = R;  obs_y = 1;  obs_pi = pi^4;  obs_c = 1;  obs_R = R;
end;
@#endif

varobs obs_y obs_pi obs_c obs_R;

shocks;
  var e_a; stderr 0.01;
  var e_g; stderr 0.03;
  var e_r; stderr 0.003;
  var e_p; stderr 0.002;
  corr e_r, e_p = -0.2;
  var obs_c; stderr 0.001;
  var obs_R; stderr 0.0005;
end;

estimated_params;
  alpha, beta_pdf, 0.33, 0.03;
  habit, beta_pdf, 0.5, 0.1, 0.1, 0.9;
  sigma, gamma_pdf, 1.5, 0.3, 0.5;
  phi, 1.7, 0.8, 4, normal_pdf, 1.6, 0.3;
  slope, weibull_pdf, 0.1, 0.04;
  rho_a, uniform_pdf, , , 0, 1;
  rho_g, uniform_pdf, 0.7, 0.15;
  pi_ss, normal_pdf, 1.02, 0.003;
  stderr e_a, inv_gamma_pdf, 0.01, inf;
  stderr e_g, inv_gamma1_pdf, 0.03, 0.02;
  stderr e_r, inv_gamma2_pdf, 0.003, 0.002;
  stderr obs_c, inv_gamma_pdf, 0.001, 0.001, 0.0002;
  corr e_a, e_g, beta_pdf, 0.2, 0.3, -1, 1;
  corr obs_c, obs_R, normal_pdf, 0.1, 0.2;
end;
