// A small quarterly model of Iran: oil under sanctions, a budget that leans on the Central Bank, a rule for money
// growth and a free-market dollar. It is irandsge's own, and no paper's; docs/models/core.md derives it.
//
// Quantities are divided by the trend of productivity, which grows by g. Prices are relative to consumer prices.
// Inflation, money growth and interest are gross. Stocks are real, and dated at the period's end.
// Sanctions are measured from the calm years 1383 to 1389, in which oil output averaged `calm_output`.
// Equations marked "Device" are there to forecast, and follow from nobody's choice.

// 1: add the residual of the household budget, which the other equations should hold at zero.
@#ifndef BUDGET_CHECK
  @#define BUDGET_CHECK = 0
@#endif

var
  y      $y$           (long_name='GDP relative to trend')
  c      $c$           (long_name='Private spending')
  n      $n$           (long_name='Non-oil output')
  ypot   $y^*$         (long_name='Potential GDP relative to trend')
  ygap   $\tilde y$    (long_name='Output gap', unit='points')
  w      $w$           (long_name='Real wage')
  lam    $\lambda$     (long_name='Marginal utility of spending')
  R      $R$           (long_name='Nominal interest rate', unit='points')
  pi     $\pi$         (long_name='Inflation', unit='points')
  pid    $\pi^d$       (long_name='Inflation of domestic goods', unit='points')
  pim    $\pi^m$       (long_name='Inflation of imports', unit='points')
  pibar  $\bar\pi$     (long_name='Trend inflation', unit='points')
  pd     $p^d$         (long_name='Price of domestic goods')
  pm     $p^m$         (long_name='Price of imports')
  pe     $p^e$         (long_name='Administered price of energy')
  im     $im$          (long_name='Imported inputs')
  x      $x$           (long_name='Non-oil exports')
  q      $q$           (long_name='Real price of the dollar')
  f      $f$           (long_name='Dollars held by households', unit='points')
  m      $m$           (long_name='Real money')
  mu     $\mu$         (long_name='Growth of money', unit='points')
  oil    $oil$         (long_name='Oil exports, in logs', unit='points')
  yo     $y^o$         (long_name='Oil output, in logs', unit='points')
  lost   $lost$        (long_name='Oil exports lost to sanctions, in logs', unit='points')
  cap    $cap$         (long_name='Oil quotas and capacity', unit='points')
  sold   $sold$        (long_name='Oil dollars sold, in logs', unit='points')
  gov    $gov$         (long_name='Government spending')
  gap    $gap$         (long_name='Spending not paid for by oil, over GDP', unit='points')
  tax    $tax$         (long_name='Net taxes', unit='points')
  g      $g$           (long_name='Growth of the trend', unit='points')
  po     $p^o$         (long_name='Real price of oil, in logs', unit='points')
  s      $s$           (long_name='Sanctions', unit='points')
  dsn    $\Delta s$    (long_name='Tightening of sanctions', unit='points')
  z      $z$           (long_name='Lasting outflow of dollars, over normal imports', unit='points')
  u      $u$           (long_name='Cost pressure', unit='points')
  v      $v$           (long_name='Taste for money', unit='points')
  xi     $\xi$         (long_name='Taste for dollars', unit='points')
  d      $d$           (long_name='Discretionary spending', unit='points')
  dv     $\delta$      (long_name='Drift in financial deepening', unit='points')
  dy     $\Delta y$    (long_name='GDP growth', unit='points')
  dp     $\Delta p$    (long_name='Consumer price inflation', unit='points')
  dm     $\Delta m$    (long_name='Growth of broad money', unit='points')
  ds     $\Delta e$    (long_name='Depreciation of the rial', unit='points')
  dpo    $\Delta p^o$  (long_name='Growth of the price of oil', unit='points')
  dox    $\Delta oil$  (long_name='Growth of oil exports', unit='points')
@#if BUDGET_CHECK
  budget_gap (long_name='Residual of the household budget', unit='level')
@#endif
;

varexo
  e_s     $\varepsilon^s$       (long_name='Sanctions shock')
  e_po    $\varepsilon^o$       (long_name='Oil price shock')
  e_cap   $\varepsilon^c$       (long_name='Oil quota and capacity shock')
  e_q     $\varepsilon^q$       (long_name='Lasting depreciation shock')
  e_pe    $\varepsilon^e$       (long_name='Energy price shock')
  e_m     $\varepsilon^m$       (long_name='Money growth shock')
  e_pibar $\varepsilon^\pi$     (long_name='Trend inflation shock')
  e_v     $\varepsilon^v$       (long_name='Money demand shock')
  e_dv    $\varepsilon^\delta$  (long_name='Financial deepening shock')
  e_xi    $\varepsilon^\xi$     (long_name='Dollar demand shock')
  e_u     $\varepsilon^u$       (long_name='Cost shock')
  e_d     $\varepsilon^d$       (long_name='Spending shock')
  e_g     $\varepsilon^g$       (long_name='Trend growth shock')
;

parameters
  beta      $\beta$        (long_name='Discount factor')
  h         $h$            (long_name='Habit in spending')
  phi       $\varphi$      (long_name='Inverse Frisch elasticity')
  sigm      $\sigma_m$     (long_name='Curvature of utility in money')
  hm        $h_m$          (long_name='Habit in money')
  chi       $\chi$         (long_name='Utility weight of work')
  nu        $\nu$          (long_name='Utility weight of money')
  alpha     $\alpha$       (long_name='Share of imported inputs')
  theta     $\theta$       (long_name='Elasticity among varieties')
  kd        $\kappa_d$     (long_name='Slope of the Phillips curve of domestic goods')
  km        $\kappa_m$     (long_name='Slope of the Phillips curve of imports')
  iota      $\iota$        (long_name='Indexation to past inflation')
  iota_e    $\iota_e$      (long_name='Indexation of domestic prices to the dollar')
  eta       $\eta$         (long_name='Price elasticity of non-oil exports')
  psi_f     $\psi_f$       (long_name='Fee on dollars held')
  psi_s     $\psi_s$       (long_name='Fee on dollars as the rial falls')
  omega     $\omega$       (long_name='Speed at which sales of oil dollars adjust')
  spent     $\zeta$        (long_name='Share of an oil price windfall that is spent')
  g_oil     $\gamma_o$     (long_name='Oil elasticity of government spending')
  a_oil     $\gamma_a$     (long_name='Oil elasticity of productivity')
  exported  $s_x$          (long_name='Share of oil output that is exported')
  bite      $\omega_s$     (long_name='Speed at which sanctions cut oil exports')
  energy    $s_e$          (long_name='Weight of administered energy in consumer prices')
  rebate    $\zeta_e$      (long_name='Share of an energy price rise that is paid back in cash')
  rho_m     $\rho_m$       (long_name='Smoothing of money growth')
  phi_pi    $\phi_\pi$     (long_name='Money growth response to inflation')
  phi_gap   $\phi_g$       (long_name='Money growth response to the budget gap')
  phi_oil   $\phi_o$       (long_name='Money growth response to oil exports')
  phi_v     $\phi_v$       (long_name='Money growth response to money demand')
  phi_pe    $\phi_e$       (long_name='Share of an energy price rise that money accommodates')
  k_e       $k_e$          (long_name='Effect of depreciation on trend inflation')
  k_dv      $k_\delta$     (long_name='Share of trend inflation that broad money does not follow')
  s_im      $\tau_m$       (long_name='Effect of sanctions on import costs')
  s_xi      $\tau_\xi$     (long_name='Effect of sanctions on dollar demand')
  s_a       $\tau_a$       (long_name='Effect of sanctions on productivity')
  rho_s     $\rho_s$       (long_name='Persistence of sanctions')
  rho_po    $\rho_o$       (long_name='Persistence of the price of oil')
  ma_po     $\theta_o$     (long_name='Share of an oil price shock that comes a quarter late')
  rho_cap   $\rho_c$       (long_name='Persistence of oil quotas and capacity')
  rho_z     $\rho_z$       (long_name='Persistence of the outflow of dollars')
  ma_q      $\theta_q$     (long_name='Share of a lasting depreciation shock that comes a quarter late')
  rho_pe    $\rho_e$       (long_name='Persistence of the real price of energy')
  rho_pibar $\rho_\pi$     (long_name='Persistence of trend inflation')
  rho_v     $\rho_v$       (long_name='Persistence of money demand')
  rho_dv    $\rho_\delta$  (long_name='Persistence of the drift in deepening')
  rho_xi    $\rho_\xi$     (long_name='Persistence of dollar demand')
  rho_u     $\rho_u$       (long_name='Persistence of cost pressure')
  rho_d     $\rho_d$       (long_name='Persistence of discretionary spending')
  rho_g     $\rho_g$       (long_name='Persistence of trend growth')
  gam       $\gamma$       (long_name='Mean growth, percent a quarter')
  inflation $\pi^*$        (long_name='Mean inflation, percent a quarter')
  deepening $\delta_m$     (long_name='Financial deepening, percent a quarter')
  foreign   $\pi^f$        (long_name='Inflation of the dollar, percent a quarter')
  oil_im    $s_o$          (long_name='Share of imports paid for by oil')
  g_y       $s_g$          (long_name='Government spending over GDP')
  m_y       $s_m$          (long_name='Money over GDP')
  calm_output $\bar Y^o$   (long_name='Oil output without sanctions, million barrels a day')
;

// Calibrated.
beta = 0.99;  phi = 2.2;  theta = 4.15;  eta = 1;  g_oil = 0.4;
foreign = 0.6;  oil_im = 0.7;  g_y = 0.19;  m_y = 0.5;  calm_output = 3.8;
rho_cap = 0.8;  rho_z = 0.995;
// No series of energy prices is observed, so the data say next to nothing about these.
energy = 0.06;  rebate = 1;  phi_pe = 1;  rho_pe = 0.95;

// Estimated: these are the prior means.
gam = 0.8;  inflation = 4.5;  deepening = 0.5;
h = 0.6;  sigm = 2;  hm = 0.6;  alpha = 0.17;  kd = 0.15;  km = 0.15;  iota = 0.5;  iota_e = 0.1;
psi_f = 0.05;  psi_s = 0.3;  omega = 0.2;  spent = 0.5;  a_oil = 0.1;  exported = 0.6;  bite = 0.5;
rho_m = 0.5;  phi_pi = 0;  phi_gap = 0.3;  phi_oil = 0.01;  phi_v = 0;  k_e = 0.02;  k_dv = 0.5;
s_im = 0.2;  s_xi = 0.04;  s_a = 0.05;
rho_s = 0.95;  rho_po = 0.9;  ma_po = 0.25;  ma_q = 0.25;  rho_pibar = 0.95;  rho_dv = 0.9;
rho_v = 0.6;  rho_xi = 0.6;  rho_u = 0.4;  rho_d = 0.6;  rho_g = 0.5;

model;
  # G = exp(gam / 100);
  # discount = beta * lam(+1) / lam;
  // What a rise in the price of energy adds to the cost of a unit of final goods.
  # levy = energy * (pe - 1);
  # final = pd * n / ((1 - alpha) * (1 - levy));
  # oil_dollars = oil_im * alpha * exp(sold);
  # import_cost = q * exp(s_im * s);
  # productivity = exp(a_oil * sold - s_a * s);
  // The rial's fall beyond trend inflation, now and next quarter.
  # slide = pi * q / (pibar * q(-1));
  # slide1 = pi(+1) * q(+1) / (pibar(+1) * q);
  // Price changes beyond indexation, now and next quarter, and what they cost.
  # jd = pid / (pid(-1)^iota * pibar^(1 - iota) * slide^iota_e);
  # jm = pim / (pim(-1)^iota * pibar^(1 - iota));
  # jd1 = pid(+1) / (pid^iota * pibar(+1)^(1 - iota) * slide1^iota_e);
  # jm1 = pim(+1) / (pim^iota * pibar(+1)^(1 - iota));
  # repricing = theta / 2 * ((jd - 1)^2 * pd * n / kd + (jm - 1)^2 * pm * im / km);

  // Households
  [name='Marginal utility']
  lam = 1 / (c - h * c(-1) / g);
  [name='Rial bonds']
  1 = discount * R / (g(+1) * pi(+1));
  [name='Money demand']
  nu * exp(v) * (m - hm * m(-1) / g)^(-sigm) = lam * (1 - 1 / R);
  [name='Dollar demand']
  1 + psi_f * f + psi_s * log(slide) = lam(+1) / lam * G / g(+1) * q(+1) / q * exp(xi + s_xi * s);
  [name='Labour supply']
  w = chi * (n / productivity)^phi;

  // Firms
  [name='Prices of domestic goods']
  (jd - 1) * jd = discount * (jd1 - 1) * jd1 * pd(+1) * n(+1) / (pd * n) + kd * (w / (productivity * pd) - 1) + u;
  [name='Prices of imports']
  (jm - 1) * jm = discount * (jm1 - 1) * jm1 * pm(+1) * im(+1) / (pm * im) + km * (import_cost / pm - 1);
  [name='Relative price of domestic goods']
  pd = pd(-1) * pid / pi;
  [name='Relative price of imports']
  pm = pm(-1) * pim / pi;
  [name='Consumer prices']
  1 = pd^(1 - alpha) * pm^alpha + levy;
  [name='Demand for imported inputs']
  pm * im = alpha * (1 - levy) * final;

  // Oil, the budget and the Central Bank
  [name='Oil exports lost to sanctions']
  lost = (1 - bite) * lost(-1) + bite * s;
  [name='Oil output']
  yo = cap - exported * lost;
  [name='Oil exports']
  oil = po + yo / exported;
  [name='Sales of oil dollars']
  sold = (1 - omega) * sold(-1) + omega * (spent * po + yo / exported);
  [name='Government spending']
  gov = steady_state(gov) * exp(g_oil * sold + d);
  [name='Administered price of energy']
  pe = pe(-1)^rho_pe * pibar / pi * exp(e_pe);
  // The budget gets oil dollars at an official rate, which is constant in real terms.
  [name='Budget gap']
  gap * y = gov - oil_dollars - (1 - rebate) * levy * final;
  // Taxes are net of the rebate, and of the rent of those who buy dollars at the official rate.
  [name='Financing of the gap']
  gap * y = tax + rebate * levy * final + (q - 1) * oil_dollars + m - m(-1) / (g * pi);
  [name='Money growth rule']
  log(mu / (G * pibar)) = rho_m * log(mu(-1) / (G * pibar(-1))) + phi_v * e_v + e_m + (1 - rho_m)
    * (phi_pi * log(pi(-1) / pibar(-1)) + phi_gap * (gap - steady_state(gap)) + phi_oil * oil + phi_pe * energy * e_pe);
  [name='Real money']
  m = m(-1) * mu / (g * pi);

  // Markets
  [name='Goods market']
  final = c + gov + x + repricing;
  [name='Non-oil exports']
  x = steady_state(x) * q^eta;
  [name='Market for dollars']
  f = f(-1) * G / (beta * g) + oil_dollars + (x - import_cost * im) / q - alpha * z;
  [name='GDP at constant prices']
  y = n + oil_im * alpha * exp(yo);
  // Non-oil output at which the price of domestic goods would equal their marginal cost, plus oil.
  [name='Potential GDP']
  ypot = productivity * (productivity * pd / chi)^(1 / phi) + y - n;
  [name='Output gap']
  ygap = log(y / ypot);

  // Disturbances
  [name='Sanctions']
  s = rho_s * s(-1) + e_s;
  [name='Tightening of sanctions']
  dsn = s - s(-1);
  [name='Oil quotas and capacity']
  cap = rho_cap * cap(-1) + e_cap;
  // A quarter's average of a random walk has such a lagged term.
  [name='Lasting outflow of dollars']
  z = rho_z * z(-1) + e_q + ma_q * e_q(-1);
  [name='Price of oil']
  po = rho_po * po(-1) + e_po + ma_po * e_po(-1);
  // Device: the trend gives way to a falling rial.
  [name='Trend inflation']
  log(pibar) = (1 - rho_pibar) * inflation / 100 + rho_pibar * log(pibar(-1)) + k_e * log(slide) + e_pibar;
  [name='Trend growth']
  log(g / G) = rho_g * log(g(-1) / G) + e_g;
  [name='Taste for money']
  v = rho_v * v(-1) + e_v;
  [name='Taste for dollars']
  xi = rho_xi * xi(-1) + e_xi;
  [name='Cost pressure']
  u = rho_u * u(-1) + e_u;
  [name='Discretionary spending']
  d = rho_d * d(-1) + e_d;
  [name='Drift in financial deepening']
  dv = rho_dv * dv(-1) + e_dv;

  // What is observed: changes in logs, with their trends
  [name='GDP growth']
  dy = log(g * y / y(-1));
  [name='Consumer price inflation']
  dp = log(pi);
  // Device: broad money drifts from the money that is spent, and follows only part of trend inflation.
  [name='Growth of broad money']
  dm = log(mu) + deepening / 100 + dv - k_dv * (log(pibar) - inflation / 100);
  [name='Depreciation']
  ds = log(pi * q / q(-1)) - foreign / 100;
  [name='Growth of the price of oil']
  dpo = po - po(-1);
  [name='Growth of oil exports']
  dox = oil - oil(-1);

@#if BUDGET_CHECK
  [name='Household budget']
  budget_gap = pd * n + (pm - import_cost) * im - repricing - tax + m(-1) / (g * pi) + q * f(-1) * G / (beta * g)
    - c - m - q * (f + alpha * z);
@#endif
end;

// Final output and all relative prices are 1.
steady_state_model;
  g = exp(gam / 100);
  pi = exp(inflation / 100);  pid = pi;  pim = pi;  pibar = pi;
  mu = g * pi;
  R = g * pi / beta;
  pd = 1;  pm = 1;  pe = 1;  q = 1;  w = 1;  f = 0;
  n = 1 - alpha;
  im = alpha;
  x = (1 - oil_im) * im;
  y = n + oil_im * im;  ypot = y;  ygap = 0;
  gov = g_y * y;
  c = 1 - gov - x;
  m = m_y * y;
  gap = (gov - oil_im * im) / y;
  tax = gap * y - m * (1 - 1 / mu);
  lam = 1 / (c * (1 - h / g));
  chi = 1 / n^phi;
  nu = lam * (1 - 1 / R) * (m * (1 - hm / g))^sigm;
  oil = 0;  yo = 0;  lost = 0;  cap = 0;  sold = 0;  po = 0;
  s = 0;  dsn = 0;  z = 0;  dv = 0;  u = 0;  v = 0;  xi = 0;  d = 0;
  dy = log(g);  dp = log(pi);  dm = log(mu) + deepening / 100;  ds = dp - foreign / 100;  dpo = 0;  dox = 0;
@#if BUDGET_CHECK
  budget_gap = 0;
@#endif
end;

shocks;
  var e_s;     stderr 0.08;
  var e_po;    stderr 0.15;
  var e_cap;   stderr 0.02;
  var e_q;     stderr 0.04;
  var e_pe;    stderr 0.03;
  var e_m;     stderr 0.01;
  var e_pibar; stderr 0.003;
  var e_v;     stderr 0.1;
  var e_dv;    stderr 0.003;
  var e_xi;    stderr 0.02;
  var e_u;     stderr 0.01;
  var e_d;     stderr 0.08;
  var e_g;     stderr 0.01;
end;

// A beta or gamma prior fixes a sign. Theory fixes these: a deficit prints money (phi_gap), oil dollars raise
// productivity (a_oil), sanctions harm (s_im, s_xi, s_a), and a falling rial raises prices (iota_e, k_e).
estimated_params;
  gam,            normal_pdf,    0.8,   0.3;
  inflation,      normal_pdf,    4.5,   1;
  deepening,      normal_pdf,    0.5,   0.5;
  h,              beta_pdf,      0.6,   0.1;
  sigm,           gamma_pdf,     2,     1;
  hm,             beta_pdf,      0.6,   0.2;
  alpha,          beta_pdf,      0.17,  0.04;
  kd,             gamma_pdf,     0.15,  0.1;
  km,             gamma_pdf,     0.15,  0.1;
  iota,           beta_pdf,      0.5,   0.2;
  iota_e,         beta_pdf,      0.1,   0.05;
  psi_f,          gamma_pdf,     0.05,  0.02;
  psi_s,          beta_pdf,      0.3,   0.15;
  omega,          beta_pdf,      0.2,   0.1;
  spent,          beta_pdf,      0.5,   0.2;
  a_oil,          gamma_pdf,     0.1,   0.05;
  exported,       beta_pdf,      0.6,   0.1;
  bite,           beta_pdf,      0.5,   0.2;
  rho_m,          beta_pdf,      0.5,   0.2;
  phi_pi,         normal_pdf,    0,     0.5;
  phi_gap,        gamma_pdf,     0.3,   0.2;
  phi_oil,        normal_pdf,    0.01,  0.03;
  phi_v,          normal_pdf,    0,     0.1;
  k_e,            gamma_pdf,     0.02,  0.015;
  k_dv,           normal_pdf,    0.5,   0.3;
  s_im,           gamma_pdf,     0.2,   0.15;
  s_xi,           gamma_pdf,     0.04,  0.03;
  s_a,            gamma_pdf,     0.05,  0.04;
  rho_s,          beta_pdf,      0.95,  0.025;
  rho_po,         beta_pdf,      0.9,   0.05;
  ma_po,          beta_pdf,      0.25,  0.12;
  ma_q,           beta_pdf,      0.25,  0.12;
  rho_pibar,      beta_pdf,      0.95,  0.025;
  rho_v,          beta_pdf,      0.6,   0.2;
  rho_dv,         beta_pdf,      0.9,   0.05;
  rho_xi,         beta_pdf,      0.6,   0.2;
  rho_u,          beta_pdf,      0.4,   0.2;
  rho_d,          beta_pdf,      0.6,   0.2;
  rho_g,          beta_pdf,      0.5,   0.2;
  stderr e_s,     inv_gamma_pdf, 0.08,  0.1;
  stderr e_po,    inv_gamma_pdf, 0.15,  0.2;
  stderr e_cap,   inv_gamma_pdf, 0.02,  0.01;
  stderr e_q,     inv_gamma_pdf, 0.04,  0.08;
  stderr e_m,     inv_gamma_pdf, 0.01,  0.02;
  stderr e_pibar, inv_gamma_pdf, 0.003, 0.003;
  stderr e_v,     inv_gamma_pdf, 0.1,   0.2;
  stderr e_dv,    inv_gamma_pdf, 0.003, 0.003;
  stderr e_xi,    inv_gamma_pdf, 0.02,  0.04;
  stderr e_u,     inv_gamma_pdf, 0.01,  0.02;
  stderr e_d,     inv_gamma_pdf, 0.08,  0.1;
  stderr e_g,     inv_gamma_pdf, 0.01,  0.02;
end;

stoch_simul(order=1, irf=40, nograph) y ygap dp ds dm q c im gov R;
