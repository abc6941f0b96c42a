// Each parameter and equation is one that a wrong precedence would change.
var y z w; varexo e;
parameters a b c d f g h k;
a = -2^2;
b = 2^-1*3;
c = 2^-1^2;
d = 8/4/2 - 3 - 1;
f = 1 < 2 == 2 > 1;
g = 1e-1 + .5E1 + 2. + LN(2) + normcdf(0.3) + normpdf(1, 2, 3) + cbrt(8) + erf(0.2) + sign(-3);
h = 2*-3^2 + min(1, 2)^2 - -1;
k = 1 + 2 >= 3;
MODEL;
  # scale = -a^2/-b;
  y = 0.5*y(-2) + (1 + z)^-c*scale/100 + e(-1);
  z - 0.3*z(1) - e*h/d/10;
  w = -y^2/g + STEADY_STATE(y)*z + f*k*EXPECTATION(-1)(z(+1)) + a(+1)*y;
END;
shocks; var e = 0.01; end;
stoch_simul(order=1, irf=0, nomoments, noprint);
