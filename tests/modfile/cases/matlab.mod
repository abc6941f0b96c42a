% Values that pass through MATLAB on their way to the parameters.
close all; clc
var y; varexo e;
parameters a b c d f g h;
tower = 2^3^2; shares = [0.1 0.2, -0.3];
opts.scale = 4;
a = tower/100;
b = shares(3) + floor(2.5);
label = 'it''s 50% done; really'; fprintf('%s\n', label);
if opts.scale > 3 && ~(a == 0)
    c = 1;
elseif tower
    c = 2;
else
    c = 3;
end
set_param_value('d', a + ...
    b);
f = 1;
M_.params(strmatch('f', M_.param_names, 'exact')) = 5;
copy = f;
g = copy + f;
h = 1;
spare = 0; h = 2;
verbatim;
  total = get_param_by_name('g')*2;
  for step = 1:3
      disp(step)
  end
end;
model; y = a*y(-1) + (b + c + d + f + g + h)*e; end;
shocks; var e; stderr total; end;
options_.order = 1;
stoch_simul(irf=0, nomoments, noprint);
