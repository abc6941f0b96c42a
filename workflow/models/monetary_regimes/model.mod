// Two monetary regimes in an open economy with banks and working capital.
// After Torki and Sanizadeh (2023), Economic Research 23(1). Quarterly.
//
// Quantities are in CPI units, inflation is gross, interest rates are net, and stocks are dated at the
// period's end. A number in an equation's name is the paper's; equations without one are not printed there.
// The Phillips curves are log-linear, as printed, so the model is valid to first order only.

// 1: an interbank-rate rule (63). 2: a base-growth rule (64).
@#ifndef REGIME
  @#define REGIME = 1
@#endif
// 1: the reserve ratio clears the money market, in place of open-market operations.
@#ifndef RESERVE_RATIO
  @#define RESERVE_RATIO = 0
@#endif
// 1: changing the capital stock is costly.
@#ifndef ADJUSTMENT_COST
  @#define ADJUSTMENT_COST = 0
@#endif
// 1: add the residual of the household budget, which the other equations should hold at zero.
@#ifndef BUDGET_CHECK
  @#define BUDGET_CHECK = 0
@#endif

var
  y     $y$        (long_name='Non-oil output')
  c     $c$        (long_name='Consumption')
  cD    $c^D$      (long_name='Consumption of domestic goods')
  imp   $imp$      (long_name='Imports')
  ex    $ex$       (long_name='Non-oil exports')
  i     $i$        (long_name='Investment')
  k     $k$        (long_name='Capital')
  n     $n$        (long_name='Employment')
  w     $w$        (long_name='Real wage')
  rk    $r^k$      (long_name='Rental rate of capital', unit='points')
  mc    $mc$       (long_name='Real marginal cost')
  pi    $\pi$      (long_name='Inflation', unit='points')
  pi_D  $\pi^D$    (long_name='Inflation of domestic goods', unit='points')
  pi_F  $\pi^F$    (long_name='Inflation of imports', unit='points')
  pi_X  $\pi^X$    (long_name='Inflation of exports', unit='points')
  pD    $p^D$      (long_name='Price of domestic goods')
  pF    $p^F$      (long_name='Price of imports')
  pX    $p^X$      (long_name='Price of exports abroad')
  l     $l$        (long_name='Bank loans')
  d     $d$        (long_name='Deposits')
  di    $d^i$      (long_name='Interbank debt')
  dc    $d^c$      (long_name='Bank debt to the central bank')
  rl    $r^l$      (long_name='Loan rate', unit='points')
  rd    $r^d$      (long_name='Deposit rate', unit='points')
  ri    $r^i$      (long_name='Interbank rate', unit='points')
  rreal $r$        (long_name='Real deposit rate', unit='points')
  rr    $rr$       (long_name='Reserve ratio', unit='points')
  g     $g$        (long_name='Government spending')
  t     $t$        (long_name='Taxes')
  b     $b$        (long_name='Government bonds')
  omega $\omega$   (long_name='Share of bonds held by the central bank', unit='points')
  cbp   $cbp$      (long_name='Central bank profit')
  m     $m$        (long_name='Real cash')
  mb    $mb$       (long_name='Real monetary base')
  rmb   $rmb$      (long_name='Growth of the monetary base', unit='points')
  fr    $fr$       (long_name='Foreign reserves')
  dg    $d^g$      (long_name='Government debt to the central bank')
  z     $z$        (long_name='Currency sold by the central bank')
  e     $e$        (long_name='Real exchange rate')
  q     $q$        (long_name='Price gap not yet closed by the crawl')
  o     $o$        (long_name='Nominal exchange rate disturbance')
  A     $A$        (long_name='Productivity')
  oil   $oil$      (long_name='Oil revenue')
  ys    $y^*$      (long_name='Foreign demand')
  pis   $\pi^*$    (long_name='Foreign inflation', unit='points')
  pitar $\pi^T$    (long_name='Inflation target', unit='points')
@#if ADJUSTMENT_COST
  Q     $Q$        (long_name='Value of installed capital')
@#endif
@#if BUDGET_CHECK
  budget_gap $gap$ (long_name='Residual of the household budget', unit='level')
@#endif
;

varexo
  eps_pol   $\varepsilon^{pol}$   (long_name='Monetary policy shock')
  eps_oil   $\varepsilon^{oil}$   (long_name='Oil revenue shock')
  eps_A     $\varepsilon^{A}$     (long_name='Productivity shock')
  eps_g     $\varepsilon^{g}$     (long_name='Government spending shock')
  eps_o     $\varepsilon^{o}$     (long_name='Exchange rate shock')
  eps_di    $\varepsilon^{di}$    (long_name='Interbank borrowing shock')
  eps_D     $\varepsilon^{D}$     (long_name='Domestic cost shock')
  eps_F     $\varepsilon^{F}$     (long_name='Import cost shock')
  eps_X     $\varepsilon^{X}$     (long_name='Export cost shock')
  eps_ys    $\varepsilon^{y*}$    (long_name='Foreign demand shock')
  eps_pis   $\varepsilon^{\pi*}$  (long_name='Foreign inflation shock')
  eps_pitar $\varepsilon^{\pi T}$ (long_name='Inflation target shock')
;

parameters
  beta      $\beta$         (long_name='Discount factor')
  sc        $\sigma_c$      (long_name='Curvature of utility in consumption')
  sn        $\sigma_n$      (long_name='Inverse Frisch elasticity')
  phi       $\varphi$       (long_name='Curvature of utility in money')
  alpha     $\alpha$        (long_name='Capital share')
  delta     $\delta$        (long_name='Depreciation rate')
  psi_k     $\psi_k$        (long_name='Capital adjustment cost, where switched on')
  ac        $\alpha_c$      (long_name='Import share of consumption')
  ec        $\eta_c$        (long_name='Import substitution in consumption')
  eta       $\eta$          (long_name='Price elasticity of exports')
  th_D      $\theta_D$      (long_name='Share of domestic prices not reset')
  th_F      $\theta_F$      (long_name='Share of import prices not reset')
  th_X      $\theta_X$      (long_name='Share of export prices not reset')
  tau_D     $\tau_D$        (long_name='Indexation of domestic prices')
  tau_F     $\tau_F$        (long_name='Indexation of import prices')
  tau_X     $\tau_X$        (long_name='Indexation of export prices')
  phi_di    $\varphi_{di}$  (long_name='Cost of interbank debt')
  phi_y     $\varphi_y$     (long_name='Output elasticity of bank borrowing')
  phi_l     $\varphi_l$     (long_name='Persistence of bank borrowing')
  phi_t     $\varphi_t$     (long_name='Output elasticity of taxes')
  phi_b     $\varphi_b$     (long_name='Tax response to debt')
  kappa     $\kappa$        (long_name='Share of the price gap left open each quarter')
  rho_r     $\rho_r$        (long_name='Smoothing of the interbank rate')
  rho_pi    $\rho_{\pi}$    (long_name='Policy weight of inflation')
  rho_y     $\rho_y$        (long_name='Policy weight of output')
  rho_m     $\rho_m$        (long_name='Policy weight of base growth')
  rho_A     $\rho_A$        (long_name='Persistence of productivity')
  rho_oil   $\rho_{oil}$    (long_name='Persistence of oil revenue')
  rho_g     $\rho_g$        (long_name='Persistence of spending')
  rho_o     $\rho_o$        (long_name='Persistence of the exchange rate disturbance')
  rho_ys    $\rho_{y*}$     (long_name='Persistence of foreign demand')
  rho_pis   $\rho_{\pi*}$   (long_name='Persistence of foreign inflation')
  rho_pitar $\rho_{\pi T}$  (long_name='Persistence of the inflation target')

  // Steady-state targets, with non-oil output at one
  pi0       $\pi_0$         (long_name='Trend gross inflation')
  pis0      $\pi^*_0$       (long_name='Trend gross foreign inflation')
  i_y       $s_{i/y}$       (long_name='Investment over non-oil output')
  g_y       $s_{g/y}$       (long_name='Government spending over non-oil output')
  oil_y     $s_{oil/y}$     (long_name='Oil revenue over non-oil output')
  d_mb      $s_{d/mb}$      (long_name='Deposits over the base')
  m_mb      $s_{m/mb}$      (long_name='Cash over the base')
  fr_mb     $s_{fr/mb}$     (long_name='Reserves over the base')
  dg_mb     $s_{dg/mb}$     (long_name='Government debt over the base')
  dc_l      $s_{dc/l}$      (long_name='Central bank credit over loans')
  di_l      $s_{di/l}$      (long_name='Interbank debt over loans')
  rl_ri     $s_{rl/ri}$     (long_name='Loan rate over interbank rate')

  // Set in steady_state_model so that the targets are met
  rr0       $rr_0$          (long_name='Mean reserve ratio')
  ri0       $r^i_0$         (long_name='Mean interbank rate')
  s         $s$             (long_name='Loan rate less interbank rate')
  mc0       $mc_0$          (long_name='Mean marginal cost')
  di0       $d^i_0$         (long_name='Mean interbank debt')
  dc0       $d^c_0$         (long_name='Mean central bank credit')
  b0        $b_0$           (long_name='Mean government bonds')
  omega0    $\omega_0$      (long_name='Mean central bank share of bonds')
  t0        $t_0$           (long_name='Mean taxes')
  zeta      $\zeta$         (long_name='Share of reserves sold each quarter')
  A0        $A_0$           (long_name='Mean productivity')
  ys0       $y^*_0$         (long_name='Mean foreign demand')
  chi       $\chi$          (long_name='Utility weight of money')
;

// Households and firms. The paper's discount factor and inflation are read as annual.
beta = 0.97^(1 / 4);  sc = 1.3;  sn = 2.17;  phi = 2.2;  alpha = 0.42;  delta = 0.023;  psi_k = 100;
ac = 0.11;  ec = 1.56;  eta = 7.24;
th_D = 0.5;  th_F = 0.5;  th_X = 0.5;  tau_D = 0.715;  tau_F = 0.5;  tau_X = 0.5;
// Banks and policy
phi_di = 0.001;  phi_y = 0.47;  phi_l = 0.46;  phi_t = 2.08;  phi_b = 0.05;  kappa = 0.5;
rho_r = 0.73;  rho_pi = 1.5;  rho_y = 0.1;  rho_m = 0.85;
// Persistence
rho_A = 0.76;  rho_oil = 0.56;  rho_g = 0.64;  rho_o = 0.8;  rho_ys = 0.8;  rho_pis = 0.8;  rho_pitar = 0.8;
// Targets
pi0 = 1.2^(1 / 4);  pis0 = 1.005;  i_y = 0.27;  g_y = 0.17;  oil_y = 0.10;
d_mb = 5.05;  m_mb = 0.26;  fr_mb = 0.47;  dg_mb = 0.30;  dc_l = 0.06;  di_l = 0.05;  rl_ri = 1.25;

model;
  // Households
  [name='Capital accumulation (3)']             k = (1 - delta) * k(-1) + i;
  [name='Euler equation for deposits (10)']     c^(-sc) = beta * (1 + rd) * c(+1)^(-sc) / pi(+1);
  [name='Money demand (15)']                    chi * m^(-phi) = c^(-sc) * rd / (1 + rd);
  [name='Labour supply (16)']                   n^sn = w * c^(-sc);
@#if ADJUSTMENT_COST
  [name='Value of capital']                     Q = 1 + psi_k * (i / k(-1) - delta);
  [name='Euler equation for capital (17)']      Q * c^(-sc) = beta * c(+1)^(-sc) * (rk(+1) + Q(+1) - delta);
@#else
  [name='Euler equation for capital (17)']      c^(-sc) = beta * c(+1)^(-sc) * (rk(+1) + 1 - delta);
@#endif
  [name='Consumer price index (6)']             1 = (1 - ac) * pD^(1 - ec) + ac * pF^(1 - ec);
  [name='Domestic consumer goods (7)']          cD = (1 - ac) * pD^(-ec) * c;
  [name='Imports (8)']                          imp = ac * pF^(-ec) * c;
  [name='Real deposit rate']                    rreal = (1 + rd) / pi(+1) - 1;

  // Producers borrow their whole factor bill.
  [name='Production (18)']                      y = A * n^(1 - alpha) * k(-1)^alpha;
  [name='Working capital (20)']                 l = w * n + rk * k(-1);
  [name='Factor mix (25)']                      rk / w = alpha * n / ((1 - alpha) * k(-1));
  [name='Marginal cost (26)']
  mc = (1 + rl) * w^(1 - alpha) * rk^alpha / (A * alpha^alpha * (1 - alpha)^(1 - alpha));

  // Prices and trade
@#define markets = ["D", "F", "X"]
@#define tag = ["domestic goods (28)", "imports (37)", "exports (38)"]
@#define trend = ["pi0", "pi0", "pis0"]
@#define cost_gap = ["mc / (pD * mc0)", "e / pF", "pD / (e * pX)"]
@#for market in 1:3
  @#define j = markets[market]
  @#define mean = trend[market]
  [name='Phillips curve, @{tag[market]}']
  (1 + beta * tau_@{j}) * log(pi_@{j} / @{mean})
    = beta * log(pi_@{j}(+1) / @{mean}) + tau_@{j} * log(pi_@{j}(-1) / @{mean})
      + (1 - th_@{j}) * (1 - beta * th_@{j}) / th_@{j} * (log(@{cost_gap[market]}) + eps_@{j});
@#endfor
  [name='Relative price of domestic goods']     pD = pD(-1) * pi_D / pi;
  [name='Relative price of imports']            pF = pF(-1) * pi_F / pi;
  [name='Relative price of exports']            pX = pX(-1) * pi_X / pis;
  [name='Export demand (39)']                   ex = pX^(-eta) * ys;

  // Banks. Bonds and central bank credit both pay the loan rate (50).
  [name='Bank balance sheet (40)']              l + (1 - omega) * b = (1 - rr) * d + dc + di;
  [name='Interbank borrowing (42)']             log(di / di0) = phi_y * log(y) + phi_l * log(di(-1) / di0) + eps_di;
  [name='Central bank credit (42)']             log(dc / dc0) = phi_y * log(y) + phi_l * log(dc(-1) / dc0);
  [name='Deposit rate (51)']                    rd = (1 - rr) * rl;
  [name='Loan rate (52)']                       rl = ri + s + phi_di * (di / di0 - 1);

  // Government
  [name='Government budget (54)']               g + (1 + rl(-1)) * b(-1) / pi = b + t + e * oil + cbp;
  [name='Taxes (55)']                           t = t0 * y^phi_t + phi_b * (b(-1) - b0);

  // Central bank
  [name='Central bank profit']                  cbp = rl(-1) * (dg(-1) + dc(-1)) / pi;
  [name='Sources of the base (57)']             mb = fr + dg + dc;
  [name='Base growth (58)']                     rmb = pi * mb / mb(-1);
  [name='Reserves (59)']                        fr = fr(-1) / pi + e * (oil + pX * ex - imp) - z;
  [name='Currency sales']                       z = zeta * fr(-1) / pi;
  [name='Real exchange rate (60)']              e = o * q;
  [name='Crawl of the nominal rate']            log(q) = kappa * log(q(-1)) + log(pis / pis0) - log(pi / pi0);
  [name='Bonds at the central bank (62)']       dg = omega * b;
@#if RESERVE_RATIO
  [name='No open-market operations']            omega = omega0;
@#else
  [name='Fixed reserve ratio']                  rr = rr0;
@#endif
@#if REGIME == 1
  [name='Interbank-rate rule (63)']
  log((1 + ri) / (1 + ri0)) = rho_r * log((1 + ri(-1)) / (1 + ri0)) + rho_pi * log(pi / pi0)
                              + rho_y * log(y) + rho_m * log(rmb / pi0) + eps_pol;
@#elseif REGIME == 2
  [name='Base-growth rule (64)']
  log(rmb / pi0) = rho_m * log(rmb(-1) / pi0) - rho_pi * log(pi / pitar) - rho_y * log(y) + eps_pol;
@#else
  @#error "REGIME must be 1 or 2"
@#endif

  // Market clearing
  [name='Goods market (66)']                    pD * y + z = c + i + g + pD * ex - pF * imp;
  [name='Uses of the base (67)']                mb = m + rr * d;

  // Exogenous processes. The inflation target matters only in regime 2.
  [name='Productivity (19)']                    log(A / A0) = rho_A * log(A(-1) / A0) + eps_A;
  [name='Oil revenue (53)']                     log(oil / oil_y) = rho_oil * log(oil(-1) / oil_y) + eps_oil;
  [name='Government spending (56)']             log(g / g_y) = rho_g * log(g(-1) / g_y) + eps_g;
  [name='Exchange rate disturbance (61)']       log(o) = rho_o * log(o(-1)) + eps_o;
  [name='Inflation target (65)']                log(pitar / pi0) = rho_pitar * log(pitar(-1) / pi0) + eps_pitar;
  [name='Foreign demand (68)']                  log(ys / ys0) = rho_ys * log(ys(-1) / ys0) + eps_ys;
  [name='Foreign inflation (69)']               log(pis / pis0) = rho_pis * log(pis(-1) / pis0) + eps_pis;
@#if BUDGET_CHECK

  // Loan interest is paid in the quarter of the loan, and the principal a quarter later.
  # divf = pD * y - w * n - rk * k(-1) - rl * l + l - l(-1) / pi + (pF - e) * imp + (e * pX - pD) * ex;
  # divb = rl * l + (l(-1) + (1 + rl(-1)) * ((1 - omega(-1)) * b(-1) - dc(-1))
                     - (1 + rd(-1) - rr(-1)) * d(-1) - (1 + ri(-1)) * di(-1)) / pi;
  [name='Household budget: uses less sources (2)']
  budget_gap = c + i + m + d + di + t - w * n - rk * k(-1)
               - ((1 + rd(-1)) * d(-1) + m(-1) + (1 + ri(-1)) * di(-1)) / pi - divf - divb;
@#endif
end;

steady_state_model;
  y = 1;  pD = 1;  pF = 1;  pX = 1;  e = 1;  o = 1;  q = 1;
  pi = pi0;  pi_D = pi;  pi_F = pi;  pitar = pi;  rmb = pi;  pis = pis0;  pi_X = pis;

  // Interest rates. The reserve ratio is whatever makes the uses of the base add up.
  rr0 = (1 - m_mb) / d_mb;  rr = rr0;
  rreal = 1 / beta - 1;
  rd = pi / beta - 1;
  rl = rd / (1 - rr);
  ri0 = rl / rl_ri;  ri = ri0;
  s = rl - ri;

  // The investment ratio fixes the markup.
  i = i_y;
  k = i / delta;
  rk = 1 / beta - 1 + delta;
  l = rk * k / alpha;
  mc0 = (1 + rl) * l;  mc = mc0;

  // Balance sheets
  dc0 = dc_l * l;  dc = dc0;
  di0 = di_l * l;  di = di0;
  mb = dc / (1 - fr_mb - dg_mb);
  fr = fr_mb * mb;  dg = dg_mb * mb;  d = d_mb * mb;  m = m_mb * mb;
  b0 = (1 - rr) * d + dc + di - l + dg;  b = b0;
  omega0 = dg / b;  omega = omega0;

  // Expenditure, with balanced non-oil trade
  oil = oil_y;  g = g_y;
  z = oil - (1 - 1 / pi) * fr;
  zeta = z * pi / fr;
  c = 1 + z - i - g;
  imp = ac * c;  cD = c - imp;
  ys0 = imp;  ys = ys0;  ex = ys;

  n = ((1 - alpha) * l * c^(-sc))^(1 / (1 + sn));
  w = (1 - alpha) * l / n;
  A0 = 1 / (n^(1 - alpha) * k^alpha);  A = A0;
  chi = m^phi * c^(-sc) * rd / (1 + rd);
  cbp = rl * (dg + dc) / pi;
  t0 = g + ((1 + rl) / pi - 1) * b - oil - cbp;  t = t0;
@#if ADJUSTMENT_COST
  Q = 1;
@#endif
@#if BUDGET_CHECK
  budget_gap = 0;
@#endif
end;

// The paper sizes only the policy shock; the others take the same 1%.
shocks;
@#for shock in ["pol", "oil", "A", "g", "o", "di", "D", "F", "X", "ys", "pis", "pitar"]
  var eps_@{shock}; stderr 0.01;
@#endfor
end;

steady;
check;
stoch_simul(order=1, irf=40, nograph) y pi rl l c imp ex rmb rreal;
