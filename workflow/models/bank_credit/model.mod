// Government spending, bank credit and growth in Iran.
// After Khalilzadeh, Heidari and Bashiri (2019). Quarterly.
//
// Quantities are real and divided by technology, which grows by the factor z. pi and gm are gross,
// rh and rf are net, and stocks are dated at the period's end.
// A number in an equation's name is the paper's; first-order conditions without one are derived here.

// What sets money growth: "money" is rule (44), "budget" is the government's need for seigniorage
// with taxes fixed, and "rate" is the deposit-rate rule (38).
@#ifndef POLICY
  @#define POLICY = "money"
@#endif
// 1: the central bank ties deposits to money, and the credit multiplier clears the loan market.
@#ifndef CREDIT_CEILING
  @#define CREDIT_CEILING = 0
@#endif
// 1: add the residual of the household budget, which the other equations should hold at zero.
@#ifndef BUDGET_CHECK
  @#define BUDGET_CHECK = 0
@#endif

var
  gdp  $gdp$        (long_name='GDP')
  y    $y$          (long_name='Non-oil output')
  ys   $y^s$        (long_name='Wholesale output')
  c    $c$          (long_name='Consumption')
  i    $i$          (long_name='Private investment')
  k    $k$          (long_name='Private capital')
  L    $L$          (long_name='Employment')
  w    $w$          (long_name='Real wage')
  lam  $\lambda$    (long_name='Marginal utility of consumption')
  m    $m$          (long_name='Real money')
  pi   $\pi$        (long_name='Inflation', unit='points')
  n    $n$          (long_name='Nominal trend growth', unit='points')
  Xw   $X^w$        (long_name='Drift of a wage not reset')
  f1   $f_1$        (long_name='Discounted wage income')
  f2   $f_2$        (long_name='Discounted disutility of work')
  wt   $\tilde{w}$  (long_name='Reset wage')
  sw   $s^w$        (long_name='Wage dispersion')
  pw   $p^w$        (long_name='Wholesale price')
  q    $q$          (long_name='Value of installed capital')
  eta  $\eta$       (long_name='Multiplier on the credit constraint', unit='points')
  Xp   $X^p$        (long_name='Drift of a price not reset')
  x1   $x_1$        (long_name='Discounted retail costs')
  x2   $x_2$        (long_name='Discounted retail demand')
  pt   $\tilde{p}$  (long_name='Reset price')
  sp   $s^p$        (long_name='Price dispersion')
  pI   $p^I$        (long_name='Price of capital goods')
  gi   $g^i$        (long_name='Investment growth')
  b    $b$          (long_name='Bank loans')
  d    $d$          (long_name='Deposits')
  kb   $k^b$        (long_name='Bank capital')
  prb  $pr^b$       (long_name='Bank profit')
  rh   $r^h$        (long_name='Deposit rate', unit='points')
  rf   $r^f$        (long_name='Loan rate', unit='points')
  es   $es$         (long_name='Reserve ratio', unit='points')
  g    $g$          (long_name='Government spending')
  kg   $k^g$        (long_name='Public capital')
  tax  $tax$        (long_name='Taxes')
  gm   $g^m$        (long_name='Money growth', unit='points')
  mp   $mp$         (long_name='Money growth that rule (44) calls for', unit='points')
  oil  $oil$        (long_name='Oil revenue')
  z    $z$          (long_name='Technology growth', unit='points')
@#if BUDGET_CHECK
  div  $div$        (long_name='Dividends')
  budget_gap $gap$  (long_name='Residual of the household budget', unit='level')
@#endif
;

varexo
  e_g  $\varepsilon^g$    (long_name='Government spending shock')
  e_mp $\varepsilon^{mp}$ (long_name='Money growth shock')
  e_z  $\varepsilon^z$    (long_name='Technology shock')
  e_or $\varepsilon^{or}$ (long_name='Oil revenue shock')
  e_es $\varepsilon^{es}$ (long_name='Reserve ratio shock')
@#if POLICY == "rate"
  e_rh $\varepsilon^{rh}$ (long_name='Deposit rate shock')
@#endif
;

parameters
  beta     $\beta$        (long_name='Discount factor')
  h        $h$            (long_name='Habit')
  v        $v$            (long_name='Inverse Frisch elasticity')
  sigq     $\sigma_q$     (long_name='Curvature of utility in money')
  alpha    $\alpha$       (long_name='Capital share')
  alphag   $\alpha_g$     (long_name='Output elasticity of public capital')
  S        $S$            (long_name='Investment adjustment cost')
  lamw     $\lambda_w$    (long_name='Gross wage markup')
  lamp     $\lambda_p$    (long_name='Gross price markup')
  xiw      $\xi_w$        (long_name='Share of wages not reset')
  xip      $\xi_p$        (long_name='Share of prices not reset')
  lw       $\iota_w$      (long_name='Wage indexation')
  lp       $\iota_p$      (long_name='Price indexation')
  spread   $spread$       (long_name='Loan rate less deposit rate')
  sdev     $s_{dev}$      (long_name='Development share of spending')
  theta_or $\theta_{or}$  (long_name='Money growth response to oil shocks')
  rho_mp   $\rho_{mp}$    (long_name='Persistence of money growth')
  rho_g    $\rho_g$       (long_name='Persistence of spending')
  rho_z    $\rho_z$       (long_name='Persistence of technology growth')
  rho_or   $\rho_{or}$    (long_name='Persistence of oil revenue')
  rho_s    $\rho_s$       (long_name='Persistence of the reserve ratio')
  rho_pi   $\rho_{\pi}$   (long_name='Deposit rate response to inflation')
  rho_y    $\rho_y$       (long_name='Deposit rate response to GDP')
  rho_r    $\rho_r$       (long_name='Smoothing of the deposit rate')
  rho_gm   $\rho_{gm}$    (long_name='Deposit rate response to money growth')

  // Steady-state targets; stocks are over a quarter's GDP
  pi_ss    $\bar{\pi}$    (long_name='Trend gross inflation')
  gm_ss    $\bar{g}^m$    (long_name='Trend gross money growth')
  es_ss    $\overline{es}$ (long_name='Mean reserve ratio')
  iy       $s_{i/y}$      (long_name='Investment over GDP')
  gy       $s_{g/y}$      (long_name='Government spending over GDP')
  by       $s_{b/y}$      (long_name='Loans over GDP')
  my       $s_{m/y}$      (long_name='Money over GDP')
  oilg     $s_{oil/g}$    (long_name='Oil revenue over spending')
  kbb      $s_{kb/b}$     (long_name='Bank capital over loans')

  // Set in steady_state_model so that the targets are met
  phi      $\phi$         (long_name='Share of costs financed by loans')
  delta    $\delta$       (long_name='Depreciation rate')
  deltab   $\delta_b$     (long_name='Payout rate of bank capital')
  psiL     $\psi_L$       (long_name='Utility weight of work')
  nu       $\nu$          (long_name='Utility weight of money')
  z_ss     $\bar{z}$      (long_name='Trend gross technology growth')
  ew       $\epsilon_w$   (long_name='Elasticity among workers')
  ep       $\epsilon_p$   (long_name='Elasticity among goods')
  gdp_ss   $\overline{gdp}$ (long_name='Mean GDP')
  kg_ss    $\bar{k}^g$    (long_name='Mean public capital')
  tax_ss   $\overline{tax}$ (long_name='Mean taxes')
  d_m      $s_{d/m}$      (long_name='Deposits over money')
;

// Households and firms
beta = 0.99;  h = 0.8;  v = 3;  sigq = 1.32;  alpha = 0.532;  alphag = 0;  S = 0.334;
lamw = 1.55;  lamp = 1.15;  xiw = 0.5;  xip = 0.5;  lw = 0.5;  lp = 0.5;
// Banks and policy
spread = 0.01;  sdev = 0.331;  theta_or = 0.1;
rho_pi = 0.3;  rho_y = 0.1;  rho_r = 0.8;  rho_gm = 0;
// Persistence
rho_mp = 0.29;  rho_g = 0.21;  rho_z = 0.6;  rho_or = 0.5;  rho_s = 0.8;
// Targets
pi_ss = 1.04;  gm_ss = 1.041;  es_ss = 0.1;
iy = 0.3341;  gy = 0.1338;  by = 0.4;  my = 0.5;  oilg = 0.4732;  kbb = 0.08;

model;
  # SDF = beta * lam(+1) / (lam * z(+1));
  # adj = S / 2 * (gi - z_ss)^2;

  // Households
  [name='Marginal utility (1)']                 lam = 1 / (c - h * c(-1) / z) - beta * h / (z(+1) * c(+1) - h * c);
  [name='Euler equation for deposits']          1 = SDF * (1 + rh) / pi(+1);
  [name='Money demand']                         nu * m^(-sigq) = lam * rh / (1 + rh);
  [name='Nominal trend growth']                 n = pi * z;

  // Calvo wages
  [name='Wage indexation (2)']                  Xw = n(-1)^lw * gm_ss^(1 - lw) / n * w(-1) / w;
  [name='Discounted wage income (2-8)']         f1 = lam * w * L + beta * xiw * Xw(+1)^(1 - ew) * f1(+1);
  [name='Discounted disutility (2-8)']          f2 = psiL * L^(1 + v) + beta * xiw * Xw(+1)^(-ew * (1 + v)) * f2(+1);
  [name='Reset wage (2-8)']                     wt^(1 + ew * v) = lamw * f2 / f1;
  [name='Wage index (8)']                       1 = (1 - xiw) * wt^(1 - ew) + xiw * Xw^(1 - ew);
  [name='Wage dispersion (25)']                 sw = (1 - xiw) * wt^(-ew) + xiw * Xw^(-ew) * sw(-1);

  // Wholesale firms, which borrow a share of investment and wages for one quarter
  [name='Production (10)']
  ys = (k(-1) / z)^alpha * L^(1 - alpha) * (kg(-1) / z / (kg_ss / z_ss))^alphag;
  [name='Capital accumulation (13)']            k = (1 - delta) * k(-1) / z + i;
  [name='Credit constraint (16)']               b = phi * (pI * i + w * L);
@#if CREDIT_CEILING
  [name='Credit ceiling']                       d = d_m * m;
@#else
  [name='Loan demand']                          eta = (1 + rf) / (1 + rh) - 1;
@#endif
  [name='Labour demand (14)']                   (1 - alpha) * pw * ys / L = w * (1 + phi * eta);
  [name='Investment demand']                    q = pI * (1 + phi * eta);
  [name='Value of capital (15)']                q = SDF * (alpha * pw(+1) * ys(+1) * z(+1) / k + (1 - delta) * q(+1));

  // Retailers, with Calvo prices
  [name='Price indexation (17-21)']             Xp = pi(-1)^lp * pi_ss^(1 - lp) / pi;
  [name='Discounted costs (17-21)']             x1 = lam * pw * y + beta * xip * Xp(+1)^(-ep) * x1(+1);
  [name='Discounted demand (17-21)']            x2 = lam * y + beta * xip * Xp(+1)^(1 - ep) * x2(+1);
  [name='Reset price (17-21)']                  pt = lamp * x1 / x2;
  [name='Price index (21)']                     1 = (1 - xip) * pt^(1 - ep) + xip * Xp^(1 - ep);
  [name='Price dispersion (30)']                sp = (1 - xip) * pt^(-ep) + xip * Xp^(-ep) * sp(-1);
  [name='Final output (29-30)']                 y = ys / sp;

  // Capital producers
  [name='Investment growth (22)']               gi = z * i / i(-1);
  [name='Price of capital goods (23)']
  pI = 1 + adj + S * (gi - z_ss) * gi - SDF * S * (gi(+1) - z_ss) * gi(+1)^2;

  // Banks
  [name='Bank balance sheet (32)']              b = (1 - es) * d + kb;
  [name='Bank capital (34)']                    kb = (1 - deltab) * kb(-1) / n + prb;
  [name='Bank profit (36)']                     prb = (rf(-1) * b(-1) - rh(-1) * d(-1)) / n;
  [name='Loan rate (39)']                       rf = rh + spread;

  // Government, money and resources
  [name='Government budget (42)']               g = tax + oil + m - m(-1) / n + es * d - es(-1) * d(-1) / n;
  [name='Money growth (43)']                    m = gm * m(-1) / n;
  [name='Money growth rule (44)']               mp = rho_mp * mp(-1) + theta_or * e_or + e_mp;
@#if POLICY == "money"
  [name='Policy: follow rule (44)']             gm = gm_ss * exp(mp);
@#elseif POLICY == "budget"
  [name='Policy: fixed taxes']                  tax = tax_ss;
@#elseif POLICY == "rate"
  [name='Policy: deposit-rate rule (38)']
  (1 + rh) * beta / gm_ss = (pi(-1) / pi_ss)^rho_pi * (gdp(-1) / gdp_ss)^rho_y
                            * ((1 + rh(-1)) * beta / gm_ss)^rho_r * (gm(-1) / gm_ss)^rho_gm * exp(e_rh);
@#else
  @#error "POLICY must be money, budget or rate"
@#endif
  [name='Public capital']                       kg = (1 - delta) * kg(-1) / z + sdev * g;
  [name='GDP']                                  gdp = y + oil;
  [name='Goods market (31)']                    gdp = c + (1 + adj) * i + g;

  // Exogenous processes
  [name='Technology growth (12)']               log(z / z_ss) = rho_z * log(z(-1) / z_ss) + e_z;
  [name='Reserve ratio (33)']                   log(es / es_ss) = rho_s * log(es(-1) / es_ss) + e_es;
  [name='Oil revenue (40)']
  log(oil / (oilg * gy * gdp_ss)) = rho_or * log(oil(-1) / (oilg * gy * gdp_ss)) + e_or;
  [name='Government spending (41)']             log(g / (gy * gdp_ss)) = rho_g * log(g(-1) / (gy * gdp_ss)) + e_g;
@#if BUDGET_CHECK
  [name='Dividends of wholesalers, retailers, capital producers and banks']
  div = (pw * ys - w * L - pI * i + b - (1 + rf(-1)) * b(-1) / n) + (y - pw * ys)
        + (pI - 1 - adj) * i + deltab * kb(-1) / n;
  [name='Household budget: uses less sources (9)']
  budget_gap = c + m + d + tax - w * L - (m(-1) + (1 + rh(-1)) * d(-1)) / n - div;
@#endif
end;

steady_state_model;
  L = 1;  pI = 1;  pt = 1;  wt = 1;  sp = 1;  sw = 1;  Xw = 1;  Xp = 1;  mp = 0;
  ew = lamw / (lamw - 1);  ep = lamp / (lamp - 1);
  pi = pi_ss;  gm = gm_ss;  n = gm;  es = es_ss;
  z_ss = gm / pi;  z = z_ss;  gi = z;
  rh = gm / beta - 1;
  rf = rh + spread;
  eta = spread / (1 + rh);
  pw = 1 / lamp;

  // The loan target is a quadratic in q, which gives phi.
  non_oil_share = 1 - oilg * gy;
  labour_cost = (1 - alpha) * pw * non_oil_share;
  slope = labour_cost - iy - by * eta;
  q = (sqrt(slope^2 + 4 * iy * labour_cost) - slope) / (2 * iy);
  phi = (q - 1) / eta;

  // The investment target gives delta.
  reinvested = iy * q / (alpha * pw * non_oil_share);
  delta = (reinvested * (z / beta - 1) - (z - 1)) / (1 - reinvested);

  ky = alpha * pw / (q * (z / beta - 1 + delta));
  y = ky^(alpha / (1 - alpha));  ys = y;
  k = z * ky * y;
  w = (1 - alpha) * pw * y / q;
  gdp_ss = y / non_oil_share;  gdp = gdp_ss;
  i = iy * gdp;  g = gy * gdp;  oil = oilg * g;  b = by * gdp;  m = my * gdp;
  c = gdp - i - g;

  lam = (z - beta * h) / ((z - h) * c);
  psiL = lam * w / lamw;
  nu = lam * m^sigq * rh / (1 + rh);
  f1 = lam * w / (1 - beta * xiw);  f2 = psiL / (1 - beta * xiw);
  x2 = lam * y / (1 - beta * xip);  x1 = pw * x2;

  kb = kbb * b;
  d = (b - kb) / (1 - es);
  d_m = d / m;
  prb = (rf * b - rh * d) / gm;
  deltab = 1 - gm * (1 - prb / kb);
  tax_ss = g - oil - (m + es * d) * (1 - 1 / gm);  tax = tax_ss;
  kg_ss = sdev * g / (1 - (1 - delta) / z);  kg = kg_ss;
@#if BUDGET_CHECK
  div = y - w - i + b - (1 + rf) * b / n + deltab * kb / n;
  budget_gap = 0;
@#endif
end;

shocks;
  var e_g;  stderr 0.06;
  var e_mp; stderr 0.05;
  var e_z;  stderr 0.001;
  var e_or; stderr 0.1;
  var e_es; stderr 0.05;
@#if POLICY == "rate"
  var e_rh; stderr 0.0025;
@#endif
end;

steady;
check;
stoch_simul(order=1, irf=40, nograph) gdp L pi c i k d b rh eta g;
