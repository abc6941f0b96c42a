// Fiscal, exchange-rate and oil shocks and defence spending in Iran.
// After Nakhli and Khodadadi (1404), Stable Economy 6(1). Quarterly.
//
// Prices are relative to the CPI, pi and R are gross, stocks are real and dated at the period's end.
// A number in an equation's name is the paper's; equations without one are not printed there.

// 1: equation (59) sets non-defence spending, as its label says, and defence takes what is left.
@#ifndef LITERAL_59
  @#define LITERAL_59 = 0
@#endif
// 1: spending follows the rial value of oil, as (62) describes it, and taxes fall on non-oil GDP alone.
@#ifndef RIAL_BUDGET
  @#define RIAL_BUDGET = 0
@#endif
// 1: add the residual of the household budget, which the other equations should hold at zero.
@#ifndef BUDGET_CHECK
  @#define BUDGET_CHECK = 0
@#endif

// Four markets have sticky prices: domestic goods and three kinds of import.
@#define markets = ["d", "cm", "im", "fm"]
@#define goods = ["domestic goods", "consumer imports", "capital imports", "imported inputs"]
@#define price = ["pd", "p_cm", "p_im", "p_fm"]
@#define quantity = ["yd", "cm", "im", "fm"]
@#define cost = ["mc", "eo", "eo", "eo"]
@#define elasticity = ["theta", "theta_m", "theta_m", "theta_m"]
@#define stickiness = ["gamma", "gamma_m", "gamma_m", "gamma_m"]

var
  y     $y$            (long_name='GDP')
  c     $c$            (long_name='Private consumption')
  i     $i$            (long_name='Private investment')
  k     $k$            (long_name='Capital')
  h     $h$            (long_name='Hours worked')
  w     $w$            (long_name='Real wage')
  lam   $\lambda$      (long_name='Marginal utility of consumption')
  R     $R$            (long_name='Nominal interest rate', unit='points')
  pi    $\pi$          (long_name='Inflation', unit='points')
  z     $z$            (long_name='Investment growth net of its shock', unit='points')
  q     $q$            (long_name='Value of installed capital')
  rk    $r^k$          (long_name='Rental rate of capital')
  cd    $c^d$          (long_name='Consumption of domestic goods')
  cm    $c^m$          (long_name='Consumer imports')
  id    $i^d$          (long_name='Investment in domestic goods')
  im    $i^m$          (long_name='Capital imports')
  fm    $f^m$          (long_name='Imported inputs')
  pI    $p^I$          (long_name='Price of investment')
  pd    $p^d$          (long_name='Price of domestic goods')
  p_cm  $p^{cm}$       (long_name='Price of consumer imports')
  p_im  $p^{im}$       (long_name='Price of capital imports')
  p_fm  $p^{fm}$       (long_name='Price of imported inputs')
  yd    $y^d$          (long_name='Gross non-oil output')
  mc    $mc$           (long_name='Real marginal cost')
@#for n in 1:4
  @#define j = markets[n]
  pi_@{j} $\pi^{@{j}}$ (long_name='Inflation of @{goods[n]}', unit='points')
  N_@{j}  $N^{@{j}}$   (long_name='Discounted costs, @{goods[n]}')
  D_@{j}  $D^{@{j}}$   (long_name='Discounted revenue, @{goods[n]}')
  r_@{j}  $r^{@{j}}$   (long_name='Reset price, @{goods[n]}')
  v_@{j}  $v^{@{j}}$   (long_name='Price dispersion, @{goods[n]}')
@#endfor
  x     $x$            (long_name='Non-oil exports')
  m     $m$            (long_name='Imports')
  nx    $nx$           (long_name='Net exports', unit='points')
  kf    $kf$           (long_name='Net inflow from abroad', unit='points')
  e     $e$            (long_name='Free real exchange rate')
  eo    $e^o$          (long_name='Official real exchange rate')
  dep   $dep$          (long_name='Nominal depreciation', unit='points')
  mb    $mb$           (long_name='Real monetary base')
  rmb   $rmb$          (long_name='Growth of the monetary base', unit='points')
  fr    $fr$           (long_name='Foreign reserves')
  dg    $dg$           (long_name='Government debt to the central bank')
  dc    $dc$           (long_name='Bank debt to the central bank')
  g     $g$            (long_name='Government spending')
  gc    $g^c$          (long_name='Current spending')
  gk    $g^k$          (long_name='Development spending')
  gD    $g^D$          (long_name='Defence spending')
  gnD   $g^{nD}$       (long_name='Non-defence current spending')
  shD   $sh^D$         (long_name='Defence share of spending')
  T     $T$            (long_name='Taxes')
  bd    $bd$           (long_name='Budget deficit', unit='points')
  b     $b$            (long_name='Government bonds')
  a     $a$            (long_name='Productivity')
  oil   $oil$          (long_name='Oil revenue in dollars')
  pif   $\pi^f$        (long_name='Foreign inflation', unit='points')
  yf    $y^f$          (long_name='Foreign output')
@#if BUDGET_CHECK
  budget_gap $gap$     (long_name='Residual of the household budget', unit='level')
@#endif
;

varexo
  eps_oil $\varepsilon^{oil}$   (long_name='Oil revenue shock')
  eps_s   $\varepsilon^{s}$     (long_name='Free exchange rate shock')
  eps_T   $\varepsilon^{T}$     (long_name='Tax shock')
  eps_o   $\varepsilon^{o}$     (long_name='Official exchange rate shock')
  eps_a   $\varepsilon^{a}$     (long_name='Productivity shock')
  eps_I   $\varepsilon^{I}$     (long_name='Investment shock')
  eps_rmb $\varepsilon^{rmb}$   (long_name='Base growth shock')
  eps_gc  $\varepsilon^{gc}$    (long_name='Current spending shock')
  eps_gk  $\varepsilon^{gk}$    (long_name='Development spending shock')
  eps_pif $\varepsilon^{\pi f}$ (long_name='Foreign inflation shock')
  eps_yf  $\varepsilon^{yf}$    (long_name='Foreign output shock')
;

parameters
  beta    $\beta$          (long_name='Discount factor')
  sc      $\sigma_c$       (long_name='Curvature of utility in consumption')
  sh      $\sigma_h$       (long_name='Inverse Frisch elasticity')
  sm      $\sigma_m$       (long_name='Curvature of utility in money')
  delta   $\delta$         (long_name='Depreciation rate')
  alpha   $\alpha$         (long_name='Capital share of value added')
  Psi     $\Psi$           (long_name='Investment adjustment cost')
  wc      $\omega_c$       (long_name='Home bias in consumption')
  wi      $\omega_i$       (long_name='Home bias in investment')
  muc     $\mu_c$          (long_name='Import substitution in consumption')
  mui     $\mu_i$          (long_name='Import substitution in investment')
  theta   $\theta$         (long_name='Elasticity among domestic goods')
  gamma   $\gamma$         (long_name='Share of domestic prices not reset')
  theta_m $\theta_m$       (long_name='Elasticity among imports')
  gamma_m $\gamma_m$       (long_name='Share of import prices not reset')
  theta_x $\theta_x$       (long_name='Price elasticity of exports')
  w_fr    $w_{fr}$         (long_name='Free rate response to reserves')
  w_pi    $w_{\pi}$        (long_name='Free rate response to inflation')
  om_y    $\omega_y$       (long_name='Base growth response to GDP')
  om_pi   $\omega_{\pi}$   (long_name='Base growth response to inflation')
  om_g    $\omega_g$       (long_name='Share of oil revenue in the budget')
  om_b    $\omega_b$       (long_name='Share of the deficit financed by bonds')
  phi_c   $\phi_c$         (long_name='Oil elasticity of current spending')
  phi_k   $\phi_k$         (long_name='Oil elasticity of development spending')
  s_oil   $s_{oil}$        (long_name='Share of defence financed by oil')
  tau     $\tau$           (long_name='GDP elasticity of taxes')
  rho_a   $\rho_a$         (long_name='Persistence of productivity')
  rho_oil $\rho_{oil}$     (long_name='Persistence of oil revenue')
  rho_g   $\rho_g$         (long_name='Persistence of spending')
  rho_rmb $\rho_{rmb}$     (long_name='Persistence of base growth')
  rho_s   $\rho_s$         (long_name='Persistence of the free rate')
  rho_o   $\rho_o$         (long_name='Persistence of the official rate')
  rho_pif $\rho_{\pi f}$   (long_name='Persistence of foreign inflation')
  rho_yf  $\rho_{yf}$      (long_name='Persistence of foreign output')

  // Steady-state targets
  pi_ss   $\bar{\pi}$      (long_name='Trend gross inflation')
  pif_ss  $\bar{\pi}^f$    (long_name='Trend gross foreign inflation')
  c_y     $s_{c/y}$        (long_name='Consumption over GDP')
  i_y     $s_{i/y}$        (long_name='Investment over GDP')
  g_y     $s_{g/y}$        (long_name='Government spending over GDP')
  oil_y   $s_{oil/y}$      (long_name='Oil revenue over GDP')
  x_m     $s_{x/m}$        (long_name='Non-oil exports over imports')
  gc_g    $s_{gc/g}$       (long_name='Current over total spending')
  gD_g    $s_{gD/g}$       (long_name='Defence over total spending')
  T_g     $s_{T/g}$        (long_name='Taxes over total spending')
  oil_mb  $s_{oil/mb}$     (long_name='Oil revenue over the monetary base')
  fr_mb   $s_{fr/mb}$      (long_name='Reserves over the monetary base')
  dg_mb   $s_{dg/mb}$      (long_name='Government debt over the monetary base')

  // Set in steady_state_model so that the targets are met
  A       $A$              (long_name='Scale of production')
  chi     $\chi$           (long_name='Cost share of imported inputs')
  chi_h   $\chi_h$         (long_name='Utility weight of work')
  chi_m   $\chi_m$         (long_name='Utility weight of money')
  wedge   $\kappa$         (long_name='Wedge on the return to capital')
  om_fr   $\omega_{fr}$    (long_name='Share of oil revenue added to reserves')
  a1      $a_1$            (long_name='Weight of oil in the spending rule')
  a2      $a_2$            (long_name='Weight of taxes in the spending rule')
  x_ss    $\bar{x}$        (long_name='Scale of exports')
  eo_ss   $\bar{e}^o$      (long_name='Mean official real exchange rate')
  other   $other$          (long_name='Other government revenue')
;

// Preferences and technology
beta = 0.982;  sc = 1.532;  sh = 2.201;  sm = 1.5;
delta = 0.151;  alpha = 0.347;  Psi = 49.99;
// Trade and prices
wc = 0.91;  wi = 0.75;  muc = 1.5;  mui = 1.5;  theta_x = 1.5;
theta = 4.151;  gamma = 0.703;  theta_m = 4.151;  gamma_m = 0.703;
// Policy
w_fr = -0.1;  w_pi = 0.1;  om_y = -1.594;  om_pi = -1.501;
om_g = 0.65;  om_b = 0.254;  phi_c = 0.40;  phi_k = 0.67;  s_oil = 0.4;  tau = 1;
// Persistence
rho_a = 0.76;  rho_oil = 0.400;  rho_g = 0.291;  rho_rmb = 0.829;
rho_s = 0.9;  rho_o = 0.9;  rho_pif = 0.8;  rho_yf = 0.8;
// Targets
pi_ss = 1.05;  pif_ss = 1.005;
c_y = 0.58;  i_y = 0.23;  g_y = 0.26;  oil_y = 0.19;  x_m = 0.26 / 1.26;
gc_g = 0.7;  gD_g = 0.12;  T_g = 0.37;
oil_mb = 1.68;  fr_mb = 0.57;  dg_mb = 0.13;

model;
  // Households
  [name='Marginal utility (1)']                 lam = c^(-sc);
  [name='Labour supply (1)']                    chi_h * h^sh = lam * w;
  [name='Euler equation for bonds']             lam = beta * R * lam(+1) / pi(+1);
  [name='Money demand']                         chi_m * mb^(-sm) = lam * (R - 1) / R;
  [name='Argument of the adjustment cost']      z = i / i(-1) - 1 - eps_I / Psi;
  [name='Capital accumulation']                 k = (1 - delta) * k(-1) + (1 - Psi * z^2 / 2) * i;
  [name='Investment demand']
  pI = q * (1 - Psi * z^2 / 2 - Psi * z * i / i(-1))
       + beta * lam(+1) / lam * q(+1) * Psi * z(+1) * (i(+1) / i)^2;
  [name='Value of capital']                     q = beta * lam(+1) / lam * (wedge * rk(+1) + (1 - delta) * q(+1));

  // Baskets
  [name='Domestic consumer goods (2-16)']       cd = wc * pd^(-muc) * c;
  [name='Imported consumer goods (2-16)']       cm = (1 - wc) * p_cm^(-muc) * c;
  [name='Consumer price index (2-16)']          1 = wc * pd^(1 - muc) + (1 - wc) * p_cm^(1 - muc);
  [name='Domestic capital goods (2-16)']        id = wi * (pd / pI)^(-mui) * i;
  [name='Imported capital goods (2-16)']        im = (1 - wi) * (p_im / pI)^(-mui) * i;
  [name='Investment price index (2-16)']        pI^(1 - mui) = wi * pd^(1 - mui) + (1 - wi) * p_im^(1 - mui);

  // Producers
  [name='Production (17-21)']                   v_d * yd = A * a * (h^(1 - alpha) * k(-1)^alpha)^(1 - chi) * fm^chi;
  [name='Labour demand (17-21)']                w * h = (1 - alpha) * (1 - chi) * mc * v_d * yd;
  [name='Capital demand (17-21)']               rk * k(-1) = alpha * (1 - chi) * mc * v_d * yd;
  [name='Demand for imported inputs (17-21)']   p_fm * fm = chi * mc * v_d * yd;

  // Calvo prices, indexed to trend inflation. Importers buy at the official rate.
@#for n in 1:4
  @#define j = markets[n]
  @#define th = elasticity[n]
  @#define ga = stickiness[n]
  [name='Relative price, @{goods[n]} (8)']      @{price[n]} / @{price[n]}(-1) = pi_@{j} / pi;
  [name='Discounted costs, @{goods[n]} (27-43)']
  N_@{j} = lam * @{cost[n]} * @{quantity[n]} + beta * @{ga} * (pi_@{j}(+1) / pi_ss)^@{th} * N_@{j}(+1);
  [name='Discounted revenue, @{goods[n]} (27-43)']
  D_@{j} = lam * @{price[n]} * @{quantity[n]} + beta * @{ga} * (pi_@{j}(+1) / pi_ss)^(@{th} - 1) * D_@{j}(+1);
  [name='Reset price, @{goods[n]} (27-43)']     r_@{j} = @{th} / (@{th} - 1) * N_@{j} / D_@{j};
  [name='Price index, @{goods[n]} (27-43)']
  1 = (1 - @{ga}) * r_@{j}^(1 - @{th}) + @{ga} * (pi_@{j} / pi_ss)^(@{th} - 1);
  [name='Price dispersion, @{goods[n]}']
  v_@{j} = (1 - @{ga}) * r_@{j}^(-@{th}) + @{ga} * (pi_@{j} / pi_ss)^@{th} * v_@{j}(-1);
@#endfor

  // Exports and exchange rates; a rise in e or eo is a depreciation
  [name='Export demand (44-45)']                x = x_ss * (pd / e)^(-theta_x) * yf;
  [name='Nominal depreciation (9)']             e / e(-1) = dep * pif / pi;
  [name='Official exchange rate (53)']          log(eo / eo_ss) = rho_o * log(eo(-1) / eo_ss) + eps_o;
  [name='Free exchange rate (54)']
  log(e) = rho_s * log(e(-1)) + w_fr * log(fr / mb / fr_mb) + w_pi * log(pi / pi_ss) + eps_s;

  // Central bank
  [name='Central bank balance sheet (49)']      mb = fr + dg + dc;
  [name='Reserves (50)']                        fr = fr(-1) / pi + om_fr * e * oil;
  [name='Base growth (51)']                     rmb = mb * pi / mb(-1) - 1;
  [name='Monetary rule (52)']
  log(rmb / (pi_ss - 1)) = rho_rmb * log(rmb(-1) / (pi_ss - 1))
                           + om_y * log(y) + om_pi * log(pi / pi_ss) + eps_rmb;

  // Government
@#if RIAL_BUDGET
  @#define oil_income = "e * oil"
  @#define tax_base = "((y - e * oil) / (1 - oil_y))"
@#else
  @#define oil_income = "oil"
  @#define tax_base = "y"
@#endif
  [name='Total spending']                       g = gc + gk;
  [name='Current spending (56)']
  log(gc / (gc_g * g_y)) = rho_g * log(gc(-1) / (gc_g * g_y)) + phi_c * log(@{oil_income} / oil_y) + eps_gc;
  [name='Development spending (57)']
  log(gk / ((1 - gc_g) * g_y)) = rho_g * log(gk(-1) / ((1 - gc_g) * g_y))
                                 + phi_k * log(@{oil_income} / oil_y) + eps_gk;
  [name='Split of current spending (58)']       gc = gD + gnD;
@#if LITERAL_59
  [name='Non-defence spending (59)']            gnD = a1 * e * oil + a2 * T;
@#else
  [name='Defence spending (59)']                gD = a1 * e * oil + a2 * T;
@#endif
  [name='Defence share']                        shD = gD / g;
  [name='Taxes (60)']                           T = T_g * g_y * @{tax_base}^tau * exp(eps_T);
  [name='Budget deficit (55)']                  bd = pd * g + (R(-1) - 1) * b(-1) / pi - om_g * e * oil - T - other;
  [name='Bonds']                                b = b(-1) / pi + om_b * bd;
  [name='Borrowing from the central bank (61)'] dg = dg(-1) / pi + (1 - om_b) * bd;

  // Market clearing
  [name='Market for domestic goods']            yd = cd + id + g + x;
  [name='Imports (65)']                         m = v_cm * cm + v_im * im + v_fm * fm;
  [name='Net exports (64)']                     nx = e * oil + pd * x - e * m;
  [name='GDP (63)']                             y = c + pI * i + pd * g + nx;
  [name='Balance of payments']                  kf = fr - fr(-1) / pi - nx;

  // Exogenous processes
  [name='Productivity (22)']                    log(a) = rho_a * log(a(-1)) + eps_a;
  [name='Oil revenue (46-48)']                  log(oil / oil_y) = rho_oil * log(oil(-1) / oil_y) + eps_oil;
  [name='Foreign inflation (46-48)']            log(pif / pif_ss) = rho_pif * log(pif(-1) / pif_ss) + eps_pif;
  [name='Foreign output (46-48)']               log(yf) = rho_yf * log(yf(-1)) + eps_yf;

@#if BUDGET_CHECK
  [name='Household budget: uses less sources']
  budget_gap = c + pI * i + b + mb
               - (pd * yd + p_cm * cm + p_im * im - eo * m) - (R(-1) * b(-1) + mb(-1)) / pi + T + other
               - (1 - om_g) * e * oil - (dc - dc(-1) / pi) + (e - eo) * m - kf;
@#endif
end;

steady_state_model;
  // Normalisations and rates
  y = 1;  e = 1;  h = 1;  q = 1;  a = 1;  yf = 1;  pI = 1;  z = 0;
  pi = pi_ss;  pif = pif_ss;  R = pi / beta;  rmb = pi - 1;  dep = pi / pif;
  mc = (theta - 1) / theta;
  // The official rate's discount cancels the importers' markup.
  eo_ss = (theta_m - 1) / theta_m;  eo = eo_ss;

  // Expenditure and trade
  c = c_y;  i = i_y;  g = g_y;  oil = oil_y;
  nx = 1 - c - i - g;
  m = (oil - nx) / (1 - x_m);
  x_ss = x_m * m;  x = x_ss;
  cd = wc * c;  cm = c - cd;
  id = wi * i;  im = i - id;
  fm = m - cm - im;
  yd = cd + id + g + x;

  // Production
  chi = fm / (mc * yd);
  k = i / delta;
  rk = alpha * (1 - chi) * mc * yd / k;
  w = (1 - alpha) * (1 - chi) * mc * yd;
  wedge = (1 / beta - 1 + delta) / rk;
  A = yd / (k^(alpha * (1 - chi)) * fm^chi);
  lam = c^(-sc);  chi_h = lam * w;
@#for n in 1:4
  @#define j = markets[n]
  @{price[n]} = 1;  r_@{j} = 1;  v_@{j} = 1;  pi_@{j} = pi;
  D_@{j} = lam * @{quantity[n]} / (1 - beta * @{stickiness[n]});
  N_@{j} = @{cost[n]} * D_@{j};
@#endfor

  // Central bank
  mb = oil / oil_mb;
  fr = fr_mb * mb;  dg = dg_mb * mb;  dc = mb - fr - dg;
  chi_m = lam * (R - 1) / R * mb^sm;
  om_fr = fr * (1 - 1 / pi) / oil;
  kf = fr * (1 - 1 / pi) - nx;

  // Government
  gc = gc_g * g;  gk = g - gc;
  gD = gD_g * g;  gnD = gc - gD;
  shD = gD_g;  T = T_g * g;
@#if LITERAL_59
  a1 = s_oil * gnD / oil;  a2 = (1 - s_oil) * gnD / T;
@#else
  a1 = s_oil * gD / oil;  a2 = (1 - s_oil) * gD / T;
@#endif
  bd = dg * (1 - 1 / pi) / (1 - om_b);
  b = om_b * bd / (1 - 1 / pi);
  other = g + (R - 1) * b / pi - om_g * oil - T - bd;
@#if BUDGET_CHECK
  budget_gap = 0;
@#endif
end;

shocks;
  var eps_oil; stderr 0.56;
  var eps_s;   stderr 0.01;
  var eps_T;   stderr 0.01;
  var eps_o;   stderr 0.01;
  var eps_a;   stderr 0.02;
  var eps_I;   stderr 6.5;
  var eps_rmb; stderr 1.18;
  var eps_gc;  stderr 0.09;
  var eps_gk;  stderr 0.09;
  var eps_pif; stderr 0.01;
  var eps_yf;  stderr 0.01;
end;

// The paper's priors. om_g and om_b stay fixed, since no observable depends on them.
estimated_params;
  alpha,   beta_pdf,   0.412,  0.02;
  rho_oil, beta_pdf,   0.64,   0.05;
  rho_rmb, beta_pdf,   0.6,    0.05;
  om_y,    normal_pdf, -1.7,   0.05;
  om_pi,   normal_pdf, -1.548, 0.05;
  rho_g,   beta_pdf,   0.34,   0.05;
  sc,      gamma_pdf,  1.52,   0.01;
  sh,      gamma_pdf,  2.2,    0.01;
  delta,   beta_pdf,   0.027,  0.02;
  beta,    beta_pdf,   0.969,  0.01;
  Psi,     gamma_pdf,  50,     0.05;
  theta,   normal_pdf, 4.15,   0.01;
  gamma,   beta_pdf,   0.7,    0.01;
  stderr eps_I,   inv_gamma_pdf, 0.01, 0.5;
  stderr eps_a,   inv_gamma_pdf, 0.02, 0.1;
  stderr eps_oil, inv_gamma_pdf, 0.01, 0.01;
  stderr eps_rmb, inv_gamma_pdf, 0.01, 0.01;
  // The paper has one spending shock; both of ours take its prior.
  stderr eps_gc,  inv_gamma_pdf, 0.01, 0.08;
  stderr eps_gk,  inv_gamma_pdf, 0.01, 0.08;
  // Not in the paper, whose five shocks are too few for its observables.
  stderr eps_s,   inv_gamma_pdf, 0.05, 0.1;
end;

steady;
check;
stoch_simul(order=1, irf=40, nograph) gD shD gnD y c i pi e g T;
