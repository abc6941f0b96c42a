// Perfect-foresight experiments in a row, with steady_state_model.
var y k;
varexo g;
parameters s;
s = 0.2;
model;
  y = (1 + g)*k(-1)^0.5 + 0.1*(y(+1) - y);
  k = s*y;
end;
steady_state_model;
  y = s*(1 + g)^2;
  k = s*y;
end;
shocks; var g; periods 1; values 0.1; end;
simul(periods=5);

s = 0.3 + k;
endval; g = 0.2; end;
simul;

endval; g = y; end;
shocks(overwrite); var g; periods 2; values 0.4; end;
simul(periods=4);
