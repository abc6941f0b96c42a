// A permanent change, with dated shocks that overlap.
var y c; varexo x z;
parameters rho;
rho = 0.5;
model; y = rho*y(-1) + x + z; c = 0.9*c(+1) + y; end;
initval; x = 1; z = 0.5; y = c + x; end;
steady;
endval; x = x + 1; end;
steady;
path = [0.1; 0.2; 0.3];
shocks;
  var x; periods 1:3 5, 6; values 1 -2 (rho*3);
  var z; periods 2:4; values (path);
end;
shocks; var x; periods 2; values 7; end;
perfect_foresight_setup(periods=12);
perfect_foresight_solver;
