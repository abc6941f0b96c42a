// Estimates and options from an estimation to the commands after it.
var y c;
varexo e u w;
parameters rho beta gamma drift;
rho = 0.5; beta = 0.4; gamma = 1;
model;
  y = drift + rho*y(-1) + e;
  c = beta*c(+1) + gamma*(y - 0.1) + u + w;
end;
steady_state_model;
  drift = 0.1*(1 - rho);
  y = 0.1;
  c = 0;
end;
shocks; var e; stderr 1; var u; stderr 0.8; var w; stderr 0.2; corr e, w = 0.3; end;
stoch_simul(order=2, irf=3, hp_filter=100, nograph, nomoments);

varobs y c;
estimated_params;
  rho, beta_pdf, 0.6, 0.2;
  stderr e, inv_gamma_pdf, 0.5, 2;
  corr e, u, 0.1, normal_pdf, 0, 0.2;
end;
estimated_params_init(use_calibration); end;
estimation(datafile='sample.m', first_obs=11, presample=2, mh_replic=0) y;

// MATLAB's copy of rho is still 0.5.
old = rho; new = M_.params(1);
gamma = old + new + rho/10 + drift;
stoch_simul(order=1, irf=4);

// The sample keeps its length, and the search its starting values.
estimation(datafile='sample.m', first_obs=1, mh_replic=300, mh_nblocks=1, mh_jscale=1, nodiagnostic);

shocks; var u; stderr 0.9; end;
stoch_simul(order=1);

estimated_params; beta, , 0, 0.9; stderr u, , 0.01, 5; end;
estimation(datafile='sample.m', nobs=40);

stoch_simul(order=1);
