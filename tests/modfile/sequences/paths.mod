// Perfect-foresight experiments in a row, with numerical steady states.
var y k;
varexo g v;
parameters s;
s = 0.2;
model;
  y = (1 + g)*k(-1)^0.3 + 0.1*y(+1) + v;
  k = 0.5*k(-1) + s*y;
end;
initval; y = 1; k = 0.4; end;
steady;
shocks; var v; periods 1:2; values 0.1; end;
perfect_foresight_setup(periods=6);
perfect_foresight_solver;

// The earlier dated shocks stay.
shocks; var v; periods 2 4; values 0.3 (k/10); end;
endval; g = 0.1; end;
steady;
perfect_foresight_setup;
perfect_foresight_solver;

// The start stays at the old parameter.
s = 0.25;
steady;
shocks(overwrite); end;
simul(periods=5);

// This path starts where the last one ended.
endval; g = 0.3; end;
steady;
perfect_foresight_setup;
perfect_foresight_solver;

s = 0.3;
perfect_foresight_solver;

// After an endval, initval changes the end.
initval; g = 0; y = 1; end;
simul;

endval; v = 0.05; end;
simul;
