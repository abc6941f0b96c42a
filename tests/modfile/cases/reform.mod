// The path starts from the steady state of a parameter's old value.
var y c; varexo x;
parameters rho level;
rho = 0.5; level = 1;
model; y = rho*y(-1) + level + x; c = 0.9*c(+1) + y; end;
steady_state_model; y = (level + x)/(1 - rho); c = 10*y; end;
initval; x = 0; end;
steady;
level = 2;
endval; x = y/10; end;
simul(periods=10);
