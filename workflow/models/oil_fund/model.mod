// Oil revenue, the National Development Fund and inefficient public investment in Iran.
// After "A framework for the optimal use of oil revenues in Iran: a DSGE approach" (1394). Quarterly.
//
// Real variables other than hours are divided by the trend eta^t. pi and mu are gross, and stocks are
// dated at the period's end. A number in an equation's name is the paper's. Our copy has lost most
// of its symbols, so the equations are rebuilt from its prose and its numbers.

// 1: add the residual of the household budget, which the other equations should hold at zero.
@#ifndef BUDGET_CHECK
  @#define BUDGET_CHECK = 0
@#endif

var
  y    $y$        (long_name='GDP')
  yno  $y^{no}$   (long_name='Non-oil output')
  yoil $y^{oil}$  (long_name='Oil revenue')
  yp   $y^p$      (long_name='Private output')
  yg   $y^g$      (long_name='Public output')
  c    $c$        (long_name='Private consumption')
  inv  $inv$      (long_name='Total investment')
  ip   $i^p$      (long_name='Self-financed private investment', unit='points')
  ipa  $i^{pa}$   (long_name='Private investment, fund loans included')
  ig   $i^g$      (long_name='Development spending')
  ige  $i^{ge}$   (long_name='Effective public investment')
  PIMI $PIMI$     (long_name='Efficiency of public investment', unit='points')
  kp   $k^p$      (long_name='Private capital')
  kg   $k^g$      (long_name='Public capital')
  l    $l$        (long_name='Hours worked')
  lp   $l^p$      (long_name='Private employment')
  lg   $l^g$      (long_name='Public employment')
  w    $w$        (long_name='Real wage')
  r    $r$        (long_name='Rental rate of capital', unit='points')
  d    $d$        (long_name='Profits')
  a    $a$        (long_name='Productivity')
  gr   $gr$       (long_name='Government revenue')
  gc   $g^c$      (long_name='Current spending')
  m    $m$        (long_name='Real money')
  mu   $\mu$      (long_name='Money growth', unit='points')
  pi   $\pi$      (long_name='Inflation', unit='points')
  ndf  $ndf$      (long_name='Balance of the fund')
  f    $f$        (long_name='New loans from the fund')
  nd   $nd$       (long_name='Private debt to the fund')
  z    $z$        (long_name='Interest income of the fund')
  xo   $x^o$      (long_name='Oil spent by the oil company and the regions')
  nx   $nx$       (long_name='Net exports', unit='points')
@#if BUDGET_CHECK
  budget_gap $gap$ (long_name='Residual of the household budget', unit='level')
@#endif
;

varexo
  e_oil $\varepsilon^{oil}$ (long_name='Oil revenue shock')
  e_a   $\varepsilon^{a}$   (long_name='Productivity shock')
  e_mu  $\varepsilon^{\mu}$ (long_name='Money growth shock')
;

parameters
  beta      $\beta$          (long_name='Discount factor')
  eta       $\eta$           (long_name='Gross trend growth')
  nu        $\nu$            (long_name='Inverse Frisch elasticity')
  psi_m     $\psi_m$         (long_name='Utility weight of money')
  delta_p   $\delta_p$       (long_name='Depreciation of private capital')
  delta_g   $\delta_g$       (long_name='Depreciation of public capital')
  alpha_kp  $\alpha_{kp}$    (long_name='Private capital share of private output')
  alpha_kgp $\alpha_{kgp}$   (long_name='Public capital share of private output')
  alpha_kg  $\alpha_{kg}$    (long_name='Capital share of public output')
  theta     $\theta$         (long_name='Inefficiency of public investment')
  kappa     $\kappa$         (long_name='Growth correction to the inefficiency')
  omega     $\omega$         (long_name='Current share of the budget')
  phi_f     $\phi_f$         (long_name='Share of oil paid to the fund')
  phi_nioc  $\phi_{nioc}$    (long_name='Share of oil kept by the oil company')
  phi_dep   $\phi_{dep}$     (long_name='Share of oil paid to the regions')
  alpha_f   $\alpha_f$       (long_name='Share of the fund lent each quarter')
  alpha_nd  $\alpha_{nd}$    (long_name='Share of fund debt repaid each quarter')
  rd        $r^d$            (long_name='Charge on fund loans')
  rstar     $r^*$            (long_name='Return on the fund')
  rho_oil   $\rho_{oil}$     (long_name='Persistence of oil revenue')
  rho_a     $\rho_a$         (long_name='Persistence of productivity')
  rho_mu    $\rho_{\mu}$     (long_name='Persistence of money growth')

  // Steady-state targets, with GDP near one
  yoil_ss   $\bar{y}^{oil}$  (long_name='Mean oil revenue')
  yno_ss    $\bar{y}^{no}$   (long_name='Mean non-oil output')
  c_ss      $\bar{c}$        (long_name='Mean private consumption')
  gc_ss     $\bar{g}^c$      (long_name='Mean current spending')
  mu_ss     $\bar{\mu}$      (long_name='Mean gross money growth')

  // Set in steady_state_model so that the targets are met
  psi_l     $\psi_l$         (long_name='Utility weight of work')
  Ap        $A_p$            (long_name='Scale of private production')
  Ag        $A_g$            (long_name='Scale of public production')
  ta        $ta$             (long_name='Lump-sum tax')
;

// Households and firms
beta = 0.9817;  eta = 1.013;  nu = 1;  psi_m = 0.4625;
delta_p = 0.028;  delta_g = 0.030;  alpha_kp = 0.42;  alpha_kgp = 0.23;  alpha_kg = 0.65;
// Government. kappa keeps the paper's efficiency figure, which ignores trend growth.
theta = 40;  omega = 0.73;
kappa = delta_g / (eta - 1 + delta_g);
// Oil and the fund
phi_f = 0.20;  phi_nioc = 0.145;  phi_dep = 0.02;
alpha_f = 0.15;  alpha_nd = 0.02;  rd = 0.015;  rstar = 0.0137;
// Persistence
rho_oil = 0.71;  rho_a = 0.55;  rho_mu = 0.37;
// Targets
yoil_ss = 0.2766;  yno_ss = 0.7302;  c_ss = 0.5964;  gc_ss = 0.1467;  mu_ss = 1.06;

model;
  // Households
  [name='Labour supply (31)']                   w = psi_l * l^nu * c;
  [name='Euler equation for capital (32)']      eta / c = beta * (r(+1) + 1 - delta_p) / c(+1);
  [name='Money demand (33)']                    psi_m / m = 1 / c - beta / (eta * pi(+1) * c(+1));
  [name='Hours (4)']                            l = lp + lg;
  [name='Private capital (5)']                  eta * kp = (1 - delta_p) * kp(-1) + ipa;
  [name='Private investment (6)']               ipa = ip + f;

  // Production. Public capital serves both sectors at once.
  [name='Private production (34)']
  yp = Ap * a * kp(-1)^alpha_kp * kg(-1)^alpha_kgp * lp^(1 - alpha_kp - alpha_kgp);
  [name='Demand for private capital']           r = alpha_kp * yp / kp(-1);
  [name='Private labour demand']                w = (1 - alpha_kp - alpha_kgp) * yp / lp;
  [name='Public production']                    yg = Ag * a * kg(-1)^alpha_kg * lg^(1 - alpha_kg);
  [name='Public labour demand']                 w = (1 - alpha_kg) * yg / lg;
  [name='Profits']                              d = yp + yg - w * l - r * kp(-1);
  [name='Productivity']                         log(a) = rho_a * log(a(-1)) + e_a;

  // Government and central bank
  [name='Public capital (14)']                  eta * kg = (1 - delta_g) * kg(-1) + ige;
  [name='Cost of public investment (15)']       ig = ige * (1 + 0.5 * theta * kappa * ige / kg(-1));
  [name='Efficiency of public investment']      PIMI = ige / ig;
  [name='Government revenue (16)']
  gr = (1 - phi_f - phi_nioc - phi_dep) * yoil + ta + m - m(-1) / (eta * pi);
  [name='Government budget (17)']               gc + ig = gr;
  [name='Current spending']                     gc = omega * gr;
  [name='Money growth (18-21)']                 mu = eta * pi * m / m(-1);
  [name='Monetary rule (18-21)']                log(mu / mu_ss) = rho_mu * log(mu(-1) / mu_ss) + e_mu;

  // Oil and the fund
  [name='Oil revenue (22)']                     log(yoil / yoil_ss) = rho_oil * log(yoil(-1) / yoil_ss) + e_oil;
  [name='Balance of the fund (23)']             ndf = ndf(-1) / eta + phi_f * yoil - f + alpha_nd * nd + z;
  [name='Lending by the fund (24)']             f = alpha_f * ndf;
  [name='Debt to the fund (25)']                nd = nd(-1) / eta + (1 + rd) * f - alpha_nd * nd;
  [name='Interest on the fund (26)']            z = rstar * ndf(-1) / eta;

  // Markets. The fund's balance is held abroad.
  [name='GDP (27-30)']                          y = yno + yoil;
  [name='Non-oil output (27-30)']               yno = yp + yg;
  [name='Total investment (27-30)']             inv = ipa + ig;
  [name='Goods market (27-30)']                 y = c + inv + gc + xo + nx;
  [name='Oil outside budget and fund']          xo = (phi_nioc + phi_dep) * yoil;
  [name='Net exports']                          nx = ndf - ndf(-1) / eta - z;
@#if BUDGET_CHECK
  [name='Household budget: uses less sources (3)']
  budget_gap = c + ip + m + ta + alpha_nd * nd - w * l - r * kp(-1) - d - m(-1) / (eta * pi);
@#endif
end;

steady_state_model;
  a = 1;  l = 1;
  yoil = yoil_ss;  yno = yno_ss;  c = c_ss;  gc = gc_ss;  mu = mu_ss;
  y = yno + yoil;
  pi = mu / eta;
  m = psi_m * c / (1 - beta / mu);

  // Government
  gr = gc / omega;
  ig = gr - gc;
  PIMI = 1 / (1 + 0.5 * theta * kappa * (eta - 1 + delta_g));
  ige = PIMI * ig;
  kg = ige / (eta - 1 + delta_g);
  ta = gr - (1 - phi_f - phi_nioc - phi_dep) * yoil - m * (1 - 1 / mu);

  // The fund
  debt_per_loan = (1 + rd) / (1 - 1 / eta + alpha_nd);
  ndf = phi_f * yoil / (1 - (1 + rstar) / eta + alpha_f * (1 - alpha_nd * debt_per_loan));
  f = alpha_f * ndf;
  nd = debt_per_loan * f;
  z = rstar * ndf / eta;
  nx = ndf * (1 - 1 / eta) - z;
  xo = (phi_nioc + phi_dep) * yoil;

  // Private investment is what GDP leaves over; it fixes private output, and public output is the rest.
  ipa = y - c - gc - ig - xo - nx;
  ip = ipa - f;
  inv = ipa + ig;
  r = eta / beta - 1 + delta_p;
  kp = ipa / (eta - 1 + delta_p);
  yp = r * kp / alpha_kp;
  yg = yno - yp;
  s = 1 - alpha_kp - alpha_kgp;
  w = s * yp + (1 - alpha_kg) * yg;
  lp = s * yp / w;
  lg = 1 - lp;
  d = yno - w - r * kp;
  psi_l = w / c;
  Ap = yp / (kp^alpha_kp * kg^alpha_kgp * lp^s);
  Ag = yg / (kg^alpha_kg * lg^(1 - alpha_kg));
@#if BUDGET_CHECK
  budget_gap = 0;
@#endif
end;

shocks;
  var e_oil; stderr 0.2006;
  var e_a;   stderr 0.185;
  var e_mu;  stderr 0.01;
end;

steady;
check;
stoch_simul(order=1, irf=40, nograph) c yno yp yg gc ig ige ndf f kp pi yoil;
