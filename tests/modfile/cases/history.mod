var y k; varexo x;
predetermined_variables k;
model; y = 0.5*y(-1) + 0.2*y(-2) + x + k; k(+1) = 0.5*k + 1; end;
initval; x = 1; y = 3; k = 2; end;
histval; y(0) = 2; y(-1) = x + 4; k(0) = 1; end;
perfect_foresight_setup(periods=8);
perfect_foresight_solver;
