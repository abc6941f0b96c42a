// Household preference, money-demand and labour-supply shocks and Iran's agriculture.
// After a Persian article in Agricultural Economics whose title and authors are lost from our copy. Annual.
//
// Prices are relative to the CPI, pi and i are gross, and stocks are dated at the period's end.
// X, OIL and FR are in dollars. Sector na is non-farm and ag is farm.
// A number in an equation's name is the paper's; equations without one are not printed there.
// Our copy's digits are damaged, so most values and priors hold guessed digits: model.yaml lists them.

// 1: the preference shock multiplies the utility of consumption alone.
@#ifndef CONS
  @#define CONS = 0
@#endif
// 1: each sector's labour supply slopes upward.
@#ifndef CES
  @#define CES = 0
@#endif
// 1: farm goods sell at the world price, and farm exports clear their market.
@#ifndef LOP
  @#define LOP = 0
@#endif
// 1: the exchange rate floats and reserves are constant.
@#ifndef FLOAT
  @#define FLOAT = 0
@#endif
// 1: add the residuals of the two redundant equations, (2) and (54).
@#ifndef BUDGET_CHECK
  @#define BUDGET_CHECK = 0
@#endif

@#define sectors = ["na", "ag"]
@#define sector_name = ["Non-farm", "Farm"]
// Farms are competitive, so their marginal cost is their price.
@#define cost = ["mc_na * d_na", "p_ag"]

var
  y     $y$          (long_name='GDP')
  c     $c$          (long_name='Consumption')
  lam   $\lambda$    (long_name='Marginal utility of consumption')
  l     $l$          (long_name='Labour index')
  m     $m$          (long_name='Real money')
  i     $i$          (long_name='Nominal interest rate', unit='points')
  pi    $\pi$        (long_name='Inflation', unit='points')
@#for n in 1:2
  @#define j = sectors[n]
  y_@{j}   $y^{@{j}}$   (long_name='@{sector_name[n]} output')
  l_@{j}   $l^{@{j}}$   (long_name='@{sector_name[n]} employment')
  w_@{j}   $w^{@{j}}$   (long_name='@{sector_name[n]} real wage')
  k_@{j}   $k^{@{j}}$   (long_name='@{sector_name[n]} capital')
  inv_@{j} $inv^{@{j}}$ (long_name='@{sector_name[n]} investment')
  G_@{j}   $G^{@{j}}$   (long_name='@{sector_name[n]} capital growth')
  r_@{j}   $r^{@{j}}$   (long_name='@{sector_name[n]} rental rate')
  im_@{j}  $im^{@{j}}$  (long_name='@{sector_name[n]} imported inputs')
  p_@{j}   $p^{@{j}}$   (long_name='@{sector_name[n]} producer price')
  c_@{j}   $c^{@{j}}$   (long_name='@{sector_name[n]} home goods consumed')
  c_m@{j}  $c^{m@{j}}$  (long_name='@{sector_name[n]} imports consumed')
  c_t@{j}  $c^{t@{j}}$  (long_name='@{sector_name[n]} consumption')
  p_t@{j}  $p^{t@{j}}$  (long_name='@{sector_name[n]} consumer price')
  v_@{j}   $v^{@{j}}$   (long_name='@{sector_name[n]} goods in the final good')
  X_@{j}   $X^{@{j}}$   (long_name='@{sector_name[n]} exports in dollars')
  x_@{j}   $x^{@{j}}$   (long_name='@{sector_name[n]} export volume')
  a_@{j}   $a^{@{j}}$   (long_name='@{sector_name[n]} productivity', unit='points')
@#endfor
  mc_na $mc^{na}$    (long_name='Non-farm marginal cost')
  F1_na $F_1^{na}$   (long_name='Discounted non-farm costs')
  F2_na $F_2^{na}$   (long_name='Discounted non-farm demand')
  pt_na $\tilde{p}^{na}$ (long_name='Non-farm reset price')
  d_na  $d^{na}$     (long_name='Non-farm price dispersion')
  F1_m  $F_1^{m}$    (long_name='Discounted import costs')
  F2_m  $F_2^{m}$    (long_name='Discounted import demand')
  pt_m  $\tilde{p}^{m}$ (long_name='Import reset price')
  d_m   $d^{m}$      (long_name='Import price dispersion')
  p_m   $p^m$        (long_name='Import price')
  v     $v$          (long_name='Final good for investment and government')
  v_m   $v^m$        (long_name='Imports in the final good')
  p_v   $p^v$        (long_name='Price of the final good')
  M     $M$          (long_name='Imports')
  X     $X$          (long_name='Non-oil exports in dollars')
  OIL   $OIL$        (long_name='Oil revenue in dollars')
  FR    $FR$         (long_name='Foreign reserves')
  s     $s$          (long_name='Real exchange rate')
  de    $de$         (long_name='Nominal depreciation', unit='points')
  mu    $\mu$        (long_name='Money growth', unit='points')
  dc    $dc$         (long_name='Domestic credit')
  g     $g$          (long_name='Government spending')
  T     $T$          (long_name='Net taxes', unit='points')
  xb    $\xi^b$      (long_name='Preference shifter', unit='points')
  xm    $\xi^m$      (long_name='Money-demand shifter', unit='points')
  xl    $\xi^l$      (long_name='Labour-supply shifter', unit='points')
  xmu   $\xi^{\mu}$  (long_name='Monetary policy shifter', unit='points')
@#if BUDGET_CHECK
  budget_gap $gap$   (long_name='Residual of the household budget', unit='level')
  income_gap $gap^y$ (long_name='GDP less incomes', unit='level')
@#endif
;

varexo
  eps_b   $\varepsilon^b$     (long_name='Preference shock')
  eps_m   $\varepsilon^m$     (long_name='Money-demand shock')
  eps_l   $\varepsilon^l$     (long_name='Labour-supply shock')
  eps_mu  $\varepsilon^{\mu}$ (long_name='Monetary policy shock')
  eps_na  $\varepsilon^{na}$  (long_name='Non-farm productivity shock')
  eps_ag  $\varepsilon^{ag}$  (long_name='Farm productivity shock')
  eps_x   $\varepsilon^x$     (long_name='Export shock')
  eps_oil $\varepsilon^{oil}$ (long_name='Oil revenue shock')
  eps_g   $\varepsilon^g$     (long_name='Government spending shock')
;

parameters
  beta    $\beta$         (long_name='Discount factor')
  h       $h$             (long_name='Habit')
  sc      $\sigma_c$      (long_name='Curvature of utility in consumption')
  sl      $\sigma_l$      (long_name='Inverse Frisch elasticity')
  sm      $\sigma_m$      (long_name='Curvature of utility in money')
  delta   $\delta$        (long_name='Depreciation rate')
  a_c     $\alpha_c$      (long_name='Non-farm share of consumption')
  a_ca    $\alpha_{ca}$   (long_name='Home share of farm consumption')
  a_cn    $\alpha_{cn}$   (long_name='Home share of non-farm consumption')
  e_c     $\omega_c$      (long_name='Substitution between farm and non-farm goods')
  e_ca    $\omega_{ca}$   (long_name='Import substitution in farm goods')
  e_cn    $\omega_{cn}$   (long_name='Import substitution in non-farm goods')
  ups     $\upsilon$      (long_name='Substitution in the final good')
  th      $\theta$        (long_name='Elasticity among varieties')
  phi_na  $\phi_{na}$     (long_name='Share of non-farm prices not reset')
  phi_m   $\phi_m$        (long_name='Share of import prices not reset')
@#for n in 1:2
  @#define j = sectors[n]
  al_@{j}  $\alpha_{@{j}}$ (long_name='@{sector_name[n]} capital share')
  be_@{j}  $\beta_{@{j}}$  (long_name='@{sector_name[n]} labour share')
  psi_@{j} $\psi_{@{j}}$   (long_name='@{sector_name[n]} capital adjustment cost')
  rho_@{j} $\rho_{@{j}}$   (long_name='@{sector_name[n]} productivity persistence')
  o_@{j}   $o_{@{j}}$      (long_name='@{sector_name[n]} share of employment')
  gam_@{j} $\gamma_{@{j}}$ (long_name='@{sector_name[n]} share of the final good')
  A_@{j}   $A_{@{j}}$      (long_name='@{sector_name[n]} scale of production')
@#endfor
  gam_m   $\gamma_m$      (long_name='Import share of the final good')
  rho_p   $\rho_p$        (long_name='Smoothing of money growth')
  rho_pi  $\rho_{\pi}$    (long_name='Money growth response to inflation')
  rho_y   $\rho_y$        (long_name='Money growth response to GDP')
  rho_fr  $\rho_{fr}$     (long_name='Share of reserves carried over')
  k_s     $k_s$           (long_name='Crawl response to the real exchange rate')
  k_fr    $k_{fr}$        (long_name='Crawl response to reserves')
  sx      $s_x$           (long_name='Farm share of non-oil exports')
  rho_b   $\rho_b$        (long_name='Persistence of preferences')
  rho_m   $\rho_m$        (long_name='Persistence of money demand')
  rho_l   $\rho_l$        (long_name='Persistence of labour supply')
  rho_mu  $\rho_{\mu}$    (long_name='Persistence of monetary policy')
  rho_x   $\rho_x$        (long_name='Persistence of exports')
  rho_oil $\rho_{oil}$    (long_name='Persistence of oil revenue')
  rho_g   $\rho_g$        (long_name='Persistence of spending')

  // Steady-state targets
  pi_ss   $\bar{\pi}$     (long_name='Trend gross inflation')
  g_y     $s_{g/y}$       (long_name='Government spending over GDP')
  X_y     $s_{X/y}$       (long_name='Non-oil exports over GDP')
  FR_y    $s_{FR/y}$      (long_name='Reserves over GDP')
  m_y     $s_{m/y}$       (long_name='Money over GDP')
  b       $b$             (long_name='Government debt over GDP')

  // Set in steady_state_model, as are o_na, gam_na, A_na and A_ag
  chi_l   $\chi_l$        (long_name='Utility weight of work')
  chi_m   $\chi_m$        (long_name='Utility weight of money')
  z_ag    $z_{ag}$        (long_name='Wedge on farm labour supply')
  s_ss    $\bar{s}$       (long_name='Mean real exchange rate')
  OIL_ss  $\overline{OIL}$ (long_name='Mean oil revenue')
;

// Households
beta = 0.964;  h = 0.31;  sc = 1.5;  sl = 2.92;  sm = 1.32;  o_ag = 0.23;
// Demand
a_c = 0.627;  a_ca = 0.742;  a_cn = 0.58;  e_c = 3.2;  e_ca = 5.3;  e_cn = 5.36;
gam_ag = 0.12;  gam_m = 0.113;  ups = 3.25;
// Firms
al_na = 0.423;  be_na = 0.456;  al_ag = 0.345;  be_ag = 0.567;
delta = 0.042;  psi_na = 4.2;  psi_ag = 4.6;  th = 6.45;  phi_na = 0.167;  phi_m = 0.155;
// Policy and trade
rho_p = 0.4;  rho_pi = -1.66;  rho_y = -2.537;  rho_fr = 0.9;  k_s = 0.5;  k_fr = 0.1;  sx = 0.2;
// Persistence
rho_b = 0.61;  rho_m = 0.58;  rho_l = 0.69;  rho_mu = 0.50;  rho_na = 0.74;  rho_ag = 0.71;
rho_x = 0.75;  rho_oil = 0.467;  rho_g = 0.57;
// Targets
pi_ss = 1.20;  g_y = 0.15;  X_y = 0.06;  FR_y = 0.10;  m_y = 0.15;  b = 0.05;

@#if CONS
  @#define money_shifter = "xm"
  @#define work_shifter = "-xl"
@#else
  @#define money_shifter = "xb + xm"
  @#define work_shifter = "xb - xl"
@#endif
@#define wedge = ["", "z_ag * "]

model;
  // Households
  [name='Marginal utility (1)']                 lam = exp(xb) * (c - h * c(-1))^(-sc);
  [name='Euler equation for bonds']             lam = beta * i * lam(+1) / pi(+1);
  [name='Money demand']                         chi_m * exp(@{money_shifter}) * m^(-sm) = lam * (1 - 1 / i);
  [name='Labour index (1-4)']                   l = (l_na / o_na)^o_na * (l_ag / o_ag)^o_ag;
@#for n in 1:2
  @#define j = sectors[n]
  [name='@{sector_name[n]} labour supply']
  @#if CES
  lam * w_@{j} * l_@{j} = @{wedge[n]}o_@{j} * chi_l * exp(@{work_shifter}) * l^(1 + sl) * (l_@{j} / (o_@{j} * l))^2;
  @#else
  lam * w_@{j} * l_@{j} = @{wedge[n]}o_@{j} * chi_l * exp(@{work_shifter}) * l^(1 + sl);
  @#endif
  [name='@{sector_name[n]} capital growth']     G_@{j} = k_@{j} / k_@{j}(-1);
  [name='@{sector_name[n]} capital accumulation (3-4)']
  k_@{j} = (1 - delta) * k_@{j}(-1) + inv_@{j} - psi_@{j} / 2 * (G_@{j} - 1)^2 * k_@{j}(-1);
  [name='@{sector_name[n]} investment demand']
  lam * p_v * (1 + psi_@{j} * (G_@{j} - 1))
    = beta * lam(+1) * (r_@{j}(+1) + p_v(+1) * (1 - delta + psi_@{j} / 2 * (G_@{j}(+1)^2 - 1)));
@#endfor

  // Consumption baskets
  [name='Non-farm consumption (6)']             c_tna = a_c * p_tna^(-e_c) * c;
  [name='Farm consumption (7)']                 c_tag = (1 - a_c) * p_tag^(-e_c) * c;
  [name='Consumer price index (8)']             1 = a_c * p_tna^(1 - e_c) + (1 - a_c) * p_tag^(1 - e_c);
  [name='Home farm goods (10)']                 c_ag = a_ca * (p_ag / p_tag)^(-e_ca) * c_tag;
  [name='Imported farm goods (11)']             c_mag = (1 - a_ca) * (p_m / p_tag)^(-e_ca) * c_tag;
  [name='Farm price index (12)']                p_tag^(1 - e_ca) = a_ca * p_ag^(1 - e_ca) + (1 - a_ca) * p_m^(1 - e_ca);
  [name='Home non-farm goods (13)']             c_na = a_cn * (p_na / p_tna)^(-e_cn) * c_tna;
  [name='Imported non-farm goods (14)']         c_mna = (1 - a_cn) * (p_m / p_tna)^(-e_cn) * c_tna;
  [name='Non-farm price index (15)']            p_tna^(1 - e_cn) = a_cn * p_na^(1 - e_cn) + (1 - a_cn) * p_m^(1 - e_cn);

  // The final good, which serves investment and government
  [name='Use of the final good (38-42)']        v = inv_na + inv_ag + g;
  [name='Non-farm part (38-42)']                v_na = gam_na * (p_na / p_v)^(-ups) * v;
  [name='Farm part (38-42)']                    v_ag = gam_ag * (p_ag / p_v)^(-ups) * v;
  [name='Imported part (38-42)']                v_m = gam_m * (p_m / p_v)^(-ups) * v;
  [name='Price of the final good (41)']
  p_v^(1 - ups) = gam_na * p_na^(1 - ups) + gam_ag * p_ag^(1 - ups) + gam_m * p_m^(1 - ups);

  // Firms
  [name='Non-farm production (16-32)']
  d_na * y_na = A_na * exp(a_na) * k_na(-1)^al_na * l_na^be_na * im_na^(1 - al_na - be_na);
  [name='Farm production (16-32)']
  y_ag = A_ag * exp(a_ag) * k_ag(-1)^al_ag * l_ag^be_ag * im_ag^(1 - al_ag - be_ag);
@#for n in 1:2
  @#define j = sectors[n]
  [name='@{sector_name[n]} capital demand (16-32)'] r_@{j} * k_@{j}(-1) = al_@{j} * @{cost[n]} * y_@{j};
  [name='@{sector_name[n]} labour demand (16-32)']  w_@{j} * l_@{j} = be_@{j} * @{cost[n]} * y_@{j};
  [name='@{sector_name[n]} input demand (16-32)']   p_m * im_@{j} = (1 - al_@{j} - be_@{j}) * @{cost[n]} * y_@{j};
  [name='@{sector_name[n]} export volume']          x_@{j} = s * X_@{j} / p_@{j};
  [name='@{sector_name[n]} market clearing']        y_@{j} = c_@{j} + v_@{j} + x_@{j};
  [name='@{sector_name[n]} productivity']           a_@{j} = rho_@{j} * a_@{j}(-1) + eps_@{j};
@#endfor

  // Calvo prices of non-farm goods and of imports, indexed to trend inflation
@#for (j, Q, mc, tag) in [("na", "y_na", "mc_na", "non-farm goods (19-26)"), ("m", "M", "s", "imports (33-37)")]
  [name='Discounted costs, @{tag}']
  F1_@{j} = lam * @{Q} * p_@{j}^th * @{mc} + beta * phi_@{j} * (pi(+1) / pi_ss)^th * F1_@{j}(+1);
  [name='Discounted demand, @{tag}']
  F2_@{j} = lam * @{Q} * p_@{j}^th + beta * phi_@{j} * (pi(+1) / pi_ss)^(th - 1) * F2_@{j}(+1);
  [name='Reset price, @{tag}']                  pt_@{j} = th / (th - 1) * F1_@{j} / F2_@{j};
  [name='Price index, @{tag}']
  p_@{j}^(1 - th) = phi_@{j} * (p_@{j}(-1) * pi_ss / pi)^(1 - th) + (1 - phi_@{j}) * pt_@{j}^(1 - th);
  [name='Price dispersion, @{tag}']
  d_@{j} = (1 - phi_@{j}) * (pt_@{j} / p_@{j})^(-th) + phi_@{j} * (p_@{j}(-1) * pi_ss / (pi * p_@{j}))^(-th) * d_@{j}(-1);
@#endfor

  // Trade and policy
  [name='Imports (39)']                         M = c_mna + c_mag + im_na + im_ag + v_m;
  [name='Non-oil exports (44)']                 X = X_na + X_ag;
@#if LOP
  [name='World price of farm goods']            p_ag = s / s_ss;
@#else
  [name='Farm share of exports']                X_ag = sx * X;
@#endif
  [name='Monetary rule (46)']
  log(mu / pi_ss) = rho_p * log(mu(-1) / pi_ss) + rho_pi * log(pi / pi_ss) + rho_y * log(y) + xmu;
  [name='Money growth']                         mu = m * pi / m(-1);
  [name='Central bank balance sheet (49)']      m = dc + s * FR;
  [name='Reserves (50)']                        FR = rho_fr * FR(-1) + OIL + X - d_m * M;
  [name='Real exchange rate']                   s = s(-1) * de / pi;
@#if FLOAT
  [name='Constant reserves']                    FR = FR_y / s_ss;
@#else
  [name='Crawling exchange rate']               log(de / pi_ss) = -k_s * log(s(-1) / s_ss) - k_fr * log(FR * s_ss / FR_y);
@#endif
  [name='Government budget (51)']
  p_v * g + b / pi = s * OIL + T + b / i + dc - dc(-1) / pi + (rho_fr * s - s(-1) / pi) * FR(-1);
  [name='GDP (53)']                             y = c + p_v * v + s * (X + OIL - d_m * M);

  // Exogenous processes
  [name='Preferences (1)']                      xb = rho_b * xb(-1) + eps_b;
  [name='Money-demand shifter (1)']             xm = rho_m * xm(-1) + eps_m;
  [name='Labour-supply shifter (1)']            xl = rho_l * xl(-1) + eps_l;
  [name='Monetary policy shifter (47)']         xmu = rho_mu * xmu(-1) + eps_mu;
  [name='Oil revenue (43)']                     log(OIL / OIL_ss) = rho_oil * log(OIL(-1) / OIL_ss) + eps_oil;
  [name='Export revenue (45)']                  log(X * s_ss / X_y) = rho_x * log(X(-1) * s_ss / X_y) + eps_x;
  [name='Government spending (52)']             log(g / g_y) = rho_g * log(g(-1) / g_y) + eps_g;
@#if BUDGET_CHECK
  [name='Household budget: uses less sources (2)']
  budget_gap = c + p_v * (inv_na + inv_ag) + b / i + m + T - (b + m(-1)) / pi
               - (r_na * k_na(-1) + w_na * l_na + r_ag * k_ag(-1) + w_ag * l_ag)
               - (p_na - mc_na * d_na) * y_na - (p_m - s * d_m) * M;
  [name='GDP less incomes (54)']
  income_gap = y - (p_na * y_na + p_ag * y_ag - p_m * (im_na + im_ag)) - s * OIL - (p_m - s * d_m) * M;
@#endif
end;

steady_state_model;
  y = 1;  l = 1;  p_m = 1;  p_v = 1;  d_na = 1;  d_m = 1;  pt_na = 1;  pt_m = 1;
  xb = 0;  xm = 0;  xl = 0;  xmu = 0;
  pi = pi_ss;  mu = pi;  de = pi;  i = pi / beta;
  mc_na = (th - 1) / th;  mc_ag = 1;  s_ss = mc_na;  s = s_ss;
  o_na = 1 - o_ag;  gam_na = 1 - gam_ag - gam_m;
  g = g_y;  m = m_y;  X = X_y / s;  FR = FR_y / s;
  x_ag = sx * X_y;  x_na = X_y - x_ag;

  // Z is what GDP leaves for c and investment, S_j a sector's share of c, B_j its investment per unit of output.
  rental = 1 / beta - 1 + delta;
  Z = 1 - g - (1 - rho_fr) * FR_y;
  S_na = a_c * a_cn;  S_ag = (1 - a_c) * a_ca;
  B_na = delta * al_na * mc_na / rental;  B_ag = delta * al_ag / rental;
  investment = (B_na * (S_na * Z + gam_na * g + x_na) + B_ag * (S_ag * Z + gam_ag * g + x_ag))
               / (1 - B_na * (gam_na - S_na) - B_ag * (gam_ag - S_ag));
  c = Z - investment;  v = investment + g;  v_m = gam_m * v;
  c_tna = a_c * c;  c_tag = c - c_tna;
@#for j in sectors
  p_@{j} = 1;  p_t@{j} = 1;  G_@{j} = 1;  a_@{j} = 0;  r_@{j} = rental;  l_@{j} = o_@{j};  X_@{j} = x_@{j} / s;
  c_@{j} = S_@{j} * c;  c_m@{j} = c_t@{j} - c_@{j};  v_@{j} = gam_@{j} * v;
  y_@{j} = c_@{j} + v_@{j} + x_@{j};
  k_@{j} = al_@{j} * mc_@{j} * y_@{j} / rental;  inv_@{j} = delta * k_@{j};
  w_@{j} = be_@{j} * mc_@{j} * y_@{j} / l_@{j};
  im_@{j} = (1 - al_@{j} - be_@{j}) * mc_@{j} * y_@{j};
  A_@{j} = y_@{j} / (k_@{j}^al_@{j} * l_@{j}^be_@{j} * im_@{j}^(1 - al_@{j} - be_@{j}));
@#endfor
  M = c_mna + c_mag + im_na + im_ag + v_m;

  lam = ((1 - h) * c)^(-sc);
  chi_l = lam * w_na;  z_ag = w_ag / w_na;  chi_m = lam * (1 - 1 / i) * m^sm;
  F2_na = lam * y_na / (1 - beta * phi_na);  F1_na = mc_na * F2_na;
  F2_m = lam * M / (1 - beta * phi_m);  F1_m = s * F2_m;
  OIL_ss = (1 - rho_fr) * FR - X + M;  OIL = OIL_ss;
  dc = m - s * FR;
  T = g + b / pi - s * OIL - b / i - dc * (1 - 1 / pi) - (rho_fr - 1 / pi) * s * FR;
@#if BUDGET_CHECK
  budget_gap = 0;  income_gap = 0;
@#endif
end;

// The paper reports no shock sizes.
shocks;
@#for shock in ["b", "m", "l", "mu", "na", "ag", "x", "oil", "g"]
  var eps_@{shock}; stderr 0.01;
@#endfor
end;

// The paper's priors, at the roundest reading of their damaged digits.
// The bounds are ours: they keep costs and elasticities with normal priors positive, and markups finite.
estimated_params;
  h,      beta_pdf, 0.35, 0.02;
  a_c,    beta_pdf, 0.7,  0.05;
  a_ca,   beta_pdf, 0.75, 0.05;
  a_cn,   beta_pdf, 0.6,  0.05;
  phi_na, beta_pdf, 0.2,  0.03;
  phi_m,  beta_pdf, 0.2,  0.03;
  al_na,  beta_pdf, 0.4,  0.03;
  be_na,  beta_pdf, 0.45, 0.03;
  al_ag,  beta_pdf, 0.3,  0.03;
  be_ag,  beta_pdf, 0.6,  0.03;
  psi_na, 4.5, 0, 30, normal_pdf, 4.5, 2;
  psi_ag, 4.5, 0, 30, normal_pdf, 4.5, 2;
  e_c,    3,   0, 30, normal_pdf, 3,   0.5;
  e_ca,   6.5, 0, 30, normal_pdf, 6.5, 2.5;
  e_cn,   6,   0, 30, normal_pdf, 6,   2;
  ups,    2.5, 0, 30, normal_pdf, 2.5, 2.2;
  th,     6,   1, 30, normal_pdf, 6,   1;
  rho_y,   normal_pdf, -2.7, 0.12;
  rho_pi,  normal_pdf, -1.7, 0.12;
  rho_b,   beta_pdf, 0.66, 0.05;
  rho_na,  beta_pdf, 0.7,  0.05;
  rho_ag,  beta_pdf, 0.75, 0.05;
  rho_m,   beta_pdf, 0.55, 0.05;
  rho_g,   beta_pdf, 0.66, 0.05;
  rho_oil, beta_pdf, 0.35, 0.05;
  rho_mu,  beta_pdf, 0.5,  0.05;
  rho_l,   beta_pdf, 0.75, 0.05;
  rho_x,   beta_pdf, 0.67, 0.05;
  // Assumed, and loose: the paper gives no priors for shock sizes.
@#for shock in ["b", "m", "l", "mu", "na", "ag", "g"]
  stderr eps_@{shock}, inv_gamma_pdf, 0.05, 0.1;
@#endfor
  stderr eps_x,   inv_gamma_pdf, 0.1, 0.2;
  stderr eps_oil, inv_gamma_pdf, 0.2, 0.4;
end;

steady;
check;
stoch_simul(order=1, irf=40, nograph) c_tag p_tag y_ag l_ag w_ag inv_ag x_ag y pi;
