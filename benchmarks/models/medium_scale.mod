// A model of the size and kind of Smets and Wouters (2007, American Economic Review 97): sticky prices and wages,
// a flexible twin that defines the output gap, seven shocks, seven observables and 36 estimated parameters.
// It exists to time samplers on data simulated from it. Variables are percent deviations from trend.

@#define ECONOMIES = ["", "_flex"]

@#for E in ECONOMIES
var y@{E} c@{E} inv@{E} k@{E} use@{E} hours@{E} wage@{E} rent@{E} tobin@{E} real@{E} cost@{E} mrs@{E};
@#endfor
var pi rate z_a z_b z_g z_i z_r z_p z_w dy dc dinv dwage obs_hours obs_pi obs_rate;

varexo
  e_a (long_name='Productivity')
  e_b (long_name='Risk premium')
  e_g (long_name='Spending')
  e_i (long_name='Investment efficiency')
  e_r (long_name='Policy')
  e_p (long_name='Price markup')
  e_w (long_name='Wage markup')
;

parameters
  adjust     (long_name='Cost of adjusting investment')
  risk       (long_name='Risk aversion')
  habit      (long_name='Habit')
  calvo_w    (long_name='Wage stickiness')
  frisch     (long_name='Inverse Frisch elasticity')
  calvo_p    (long_name='Price stickiness')
  index_w    (long_name='Wage indexation')
  index_p    (long_name='Price indexation')
  use_cost   (long_name='Cost of using capital harder')
  markup     (long_name='Gross price markup')
  rule_pi    (long_name='Response to inflation')
  inertia     (long_name='Interest smoothing')
  rule_gap   (long_name='Response to the gap')
  rule_dgap  (long_name='Response to its change')
  mean_pi    (long_name='Mean inflation')
  impatience (long_name='Rate of time preference')
  mean_hours (long_name='Mean hours')
  trend      (long_name='Trend growth')
  alpha      (long_name='Capital share')
  rho_a      (long_name='Persistence of productivity')
  rho_b      (long_name='Persistence of the premium')
  rho_g      (long_name='Persistence of spending')
  rho_i      (long_name='Persistence of investment efficiency')
  rho_r      (long_name='Persistence of policy')
  rho_p      (long_name='Persistence of the price markup')
  rho_w      (long_name='Persistence of the wage markup')
  ma_p       (long_name='Reversal of a price shock')
  ma_w       (long_name='Reversal of a wage shock')
  g_on_a     (long_name='Spending response to productivity')
  delta      (long_name='Depreciation')
  share_g    (long_name='Share of public spending')
;

adjust = 5.5;  risk = 1.4;  habit = 0.71;  calvo_w = 0.73;  frisch = 1.9;  calvo_p = 0.65;
index_w = 0.59;  index_p = 0.22;  use_cost = 0.54;  markup = 1.6;  rule_pi = 2.0;  inertia = 0.81;
rule_gap = 0.08;  rule_dgap = 0.22;  mean_pi = 0.8;  impatience = 0.16;  mean_hours = 0;  trend = 0.43;
alpha = 0.19;  rho_a = 0.95;  rho_b = 0.18;  rho_g = 0.97;  rho_i = 0.71;  rho_r = 0.12;
rho_p = 0.9;  rho_w = 0.97;  ma_p = 0.74;  ma_w = 0.88;  g_on_a = 0.52;  delta = 0.025;
share_g = 0.18;

model(linear);
  # growth = 1 + trend / 100;
  # discount = growth^(1 - risk) / (1 + impatience / 100);
  # rent_ss = growth / discount - 1 + delta;
  # wage_ss = (1 - alpha) * ((alpha / rent_ss)^alpha / markup)^(1 / (1 - alpha));
  # k_hours = alpha / (1 - alpha) * wage_ss / rent_ss;
  # share_k = markup * k_hours^(1 - alpha);
  # share_i = (growth - 1 + delta) * share_k;
  # share_c = 1 - share_g - share_i;
  # carried = habit / growth;
  # ies = (1 - carried) / (risk * (1 + carried));
  # work = (risk - 1) * wage_ss * share_k / (1.5 * k_hours * share_c * risk * (1 + carried));
  # surviving = (1 - delta) / growth;
  # stiffness = (1 + discount) * growth^2 * adjust;
  # slope_p = (1 - calvo_p) * (1 - discount * calvo_p) / (calvo_p * (10 * markup - 9));
  # slope_w = (1 - calvo_w) * (1 - discount * calvo_w) / (6 * calvo_w);

@#for E in ECONOMIES
  [name='Resources@{E}']
  y@{E} = share_c * c@{E} + share_i * inv@{E} + rent_ss * share_k * use@{E} + z_g;
  [name='Consumption@{E}']
  c@{E} = (carried * c@{E}(-1) + c@{E}(+1)) / (1 + carried) + work * (hours@{E} - hours@{E}(+1)) - ies * real@{E} + z_b;
  [name='Investment@{E}']
  inv@{E} = (inv@{E}(-1) + discount * inv@{E}(+1)) / (1 + discount) + tobin@{E} / stiffness + z_i;
  [name='Value of capital@{E}']
  tobin@{E} = (rent_ss * rent@{E}(+1) + (1 - delta) * tobin@{E}(+1)) / (rent_ss + 1 - delta) - real@{E} + z_b / ies;
  [name='Capital@{E}']
  k@{E} = surviving * k@{E}(-1) + (1 - surviving) * (inv@{E} + stiffness * z_i);
  [name='Production@{E}']
  y@{E} = markup * (z_a + alpha * (k@{E}(-1) + use@{E}) + (1 - alpha) * hours@{E});
  [name='Use of capital@{E}']
  use_cost * use@{E} = (1 - use_cost) * rent@{E};
  [name='Factor demand@{E}']
  rent@{E} + k@{E}(-1) + use@{E} = wage@{E} + hours@{E};
  [name='Marginal cost@{E}']
  cost@{E} = alpha * rent@{E} + (1 - alpha) * wage@{E} - z_a;
  [name='Disutility of work@{E}']
  mrs@{E} = frisch * hours@{E} + (c@{E} - carried * c@{E}(-1)) / (1 - carried);
@#endfor

  [name='Flexible prices']
  cost_flex = 0;
  [name='Flexible wages']
  wage_flex = mrs_flex;
  [name='Sticky prices']
  pi = (index_p * pi(-1) + discount * pi(+1) + slope_p * cost) / (1 + discount * index_p) + z_p;
  [name='Sticky wages']
  wage = (wage(-1) + index_w * pi(-1) + discount * (wage(+1) + pi(+1)) - (1 + discount * index_w) * pi
    + slope_w * (mrs - wage)) / (1 + discount) + z_w;
  [name='Real rate']
  real = rate - pi(+1);
  [name='Policy rule']
  rate = inertia * rate(-1) + (1 - inertia) * (rule_pi * pi + rule_gap * (y - y_flex))
    + rule_dgap * (y - y_flex - y(-1) + y_flex(-1)) + z_r;

  z_a = rho_a * z_a(-1) + e_a;
  z_b = rho_b * z_b(-1) + e_b;
  z_g = rho_g * z_g(-1) + e_g + g_on_a * e_a;
  z_i = rho_i * z_i(-1) + e_i;
  z_r = rho_r * z_r(-1) + e_r;
  z_p = rho_p * z_p(-1) + e_p - ma_p * e_p(-1);
  z_w = rho_w * z_w(-1) + e_w - ma_w * e_w(-1);

  dy = trend + y - y(-1);
  dc = trend + c - c(-1);
  dinv = trend + inv - inv(-1);
  dwage = trend + wage - wage(-1);
  obs_hours = mean_hours + hours;
  obs_pi = mean_pi + pi;
  obs_rate = 100 * ((1 + mean_pi / 100) * growth / discount - 1) + rate;
end;

steady_state_model;
  dy = trend;  dc = trend;  dinv = trend;  dwage = trend;  obs_hours = mean_hours;  obs_pi = mean_pi;
  obs_rate = 100 * ((1 + mean_pi / 100) * (1 + trend / 100)^risk * (1 + impatience / 100) - 1);
end;

shocks;
  var e_a; stderr 0.45;
  var e_b; stderr 0.24;
  var e_g; stderr 0.52;
  var e_i; stderr 0.45;
  var e_r; stderr 0.24;
  var e_p; stderr 0.14;
  var e_w; stderr 0.24;
end;

estimated_params;
  adjust,     normal_pdf, 4, 1.5;
  risk,       normal_pdf, 1.5, 0.375;
  habit,      beta_pdf, 0.7, 0.1;
  calvo_w,    beta_pdf, 0.5, 0.1;
  frisch,     gamma_pdf, 2, 0.75;
  calvo_p,    beta_pdf, 0.5, 0.1;
  index_w,    beta_pdf, 0.5, 0.15;
  index_p,    beta_pdf, 0.5, 0.15;
  use_cost,   beta_pdf, 0.5, 0.15;
  markup,     normal_pdf, 1.25, 0.125;
  rule_pi,    normal_pdf, 1.5, 0.25;
  inertia,    beta_pdf, 0.75, 0.1;
  rule_gap,   normal_pdf, 0.125, 0.05;
  rule_dgap,  normal_pdf, 0.125, 0.05;
  mean_pi,    gamma_pdf, 0.625, 0.1;
  impatience, gamma_pdf, 0.25, 0.1;
  mean_hours, normal_pdf, 0, 2;
  trend,      normal_pdf, 0.4, 0.1;
  alpha,      normal_pdf, 0.3, 0.05;
  rho_a,      beta_pdf, 0.5, 0.2;
  rho_b,      beta_pdf, 0.5, 0.2;
  rho_g,      beta_pdf, 0.5, 0.2;
  rho_i,      beta_pdf, 0.5, 0.2;
  rho_r,      beta_pdf, 0.5, 0.2;
  rho_p,      beta_pdf, 0.5, 0.2;
  rho_w,      beta_pdf, 0.5, 0.2;
  ma_p,       beta_pdf, 0.5, 0.2;
  ma_w,       beta_pdf, 0.5, 0.2;
  g_on_a,     normal_pdf, 0.5, 0.25;
  stderr e_a, inv_gamma_pdf, 0.1, 2;
  stderr e_b, inv_gamma_pdf, 0.1, 2;
  stderr e_g, inv_gamma_pdf, 0.1, 2;
  stderr e_i, inv_gamma_pdf, 0.1, 2;
  stderr e_r, inv_gamma_pdf, 0.1, 2;
  stderr e_p, inv_gamma_pdf, 0.1, 2;
  stderr e_w, inv_gamma_pdf, 0.1, 2;
end;

varobs dy dc dinv dwage obs_hours obs_pi obs_rate;

estimation(datafile='simulated.csv', presample=4);
