\\ Random inputs. A finite field is given by its 1, and a curve by the result of ellinit.

between(low, high) = low + random(high - low + 1);
pick(list) = list[1 + random(#list)];
\\ Each order of magnitude is as likely as any other.
spread(low, high) = round(low * (high / low)^random(1.));
prime_in(low, high) = randomprime([low, high]);
prime_of(low, high) = my(bits = spread(low, high)); prime_in(2^(bits - 1), 2^bits);

field(p, n = 1) =
{
  if(n == 1, return(Mod(1, p)));
  my(f);
  until(polisirreducible(f), f = ('t^n + Polrev(vector(min(n, 16), i, random(p)), 't)) * Mod(1, p));
  ffgen(f, 't)^0;
}
prime_field(low, high) = field(prime_of(low, high));
\\ An extension of about so many bits.
extension(p, low, high) = field(p, max(2, round(spread(low, high) * log(2) / log(p))));
tiny_field() = field(pick([2, 2, 3, 3, 5, 7, 11, 13, 101]), between(1, 4));
is_prime_field(F) = type(F) == "t_INTMOD" || F.f == 1;

\\ A random curve with zeros where the mask has them.
shaped(F, mask) = my(E = []); while(!#E, E = ellinit([m * random(F) | m <- mask])); E;
curve(F) = shaped(F, if(characteristic(F) < 5 || !random(4), [1, 1, 1, 1, 1], [0, 0, 0, 1, 1]));
with_j(j) = my(E = ellinit(ellfromj(j) * j^0)); if(random(2), E, ellinit(elltwist(E)));
\\ j = 0 or 1728, in any twist.
special(F) =
{
  my(p = characteristic(F));
  shaped(F, if(p == 2, [0, 0, 1, 1, 1], p == 3, [0, 0, 0, 1, 1], pick([[0, 0, 0, 0, 1], [0, 0, 0, 1, 0]])));
}
\\ A curve over the field of p^(d k) elements whose j lies in that of p^d.
in_subfield(p, d, k) = with_j(random(field(p, d * k))^((p^(d * k) - 1) / (p^d - 1)));

discriminant(low, high, wanted = D -> 1) =
{
  my(D);
  until(D % 4 < 2 && wanted(D), D = -spread(low, high));
  D;
}
\\ A prime with 4p = t^2 - v^2 D, of about so many bits unless v^2 D has more.
split_prime(D, v, bits) =
{
  my(t = random(2^(bits \ 2 + 1)), n);
  if(D % 8 == 1 && v % 2, v *= 2);
  until(n % 4 == 0 && ispseudoprime(n / 4) && D % (n / 4), t++; n = t^2 - v^2 * D);
  n / 4;
}
class_root(D, F) = pick(polrootsmod(polclass(D) * F));
\\ The end of a random walk along isogenies of degree l.
walk(j, l, steps) =
{
  my(Phi = polmodular(l));
  for(i = 1, steps, j = pick(polrootsmod(subst(Phi * j^0, 'y, j))));
  j;
}

with_cm(D, bits) = with_j(class_root(D, field(split_prime(D, between(1, 4), bits))));
\\ A curve on or near the crater of an l-volcano of at least this height.
in_volcano(l, height, bits) =
{
  my(D = discriminant(3, 5000));
  with_j(walk(class_root(D, field(split_prime(D, l^height, bits))), l, random(3)));
}
\\ Over F_p or F_p^2. The class number of a prime -D is odd, so an inert p leaves a root in F_p.
supersingular(p, n) =
{
  my(D = discriminant(3, 2000, D -> isprime(-D) && kronecker(D, p) < 0));
  with_j(walk(class_root(D, field(p, n)), 2, if(n == 2, 12, 0)));
}

\\ The command's arguments, with no space inside any of them.
word(value) = strjoin(strsplit(Str(lift(value)), " "), "");
over(F) = Str(" --mod ", characteristic(F), if(is_prime_field(F), "", Str(" --field ", word(F.mod))));
on(E) = Str(over(E.j), " --curve ", strjoin(apply(word, E[if(E[1..3] == 0, 4, 1)..5]), ","));

count(E) = Str("count", on(E));
search(p, a, more = "") = Str("search --mod ", p, " --a4 ", a, " --from ", random(min(p, 10^6)), more);
hilbert_of(D, more = "") = Str("hilbert ", D, more, " --format coeffs");
\\ Each function has a class polynomial if 2 and the prime factors of this number split.
hilbert_of_any(low, high) =
{
  my([name, n] = pick([["gamma2", 3], ["w2w3e1", 3], ["w2w5e1", 15], ["w3w7e1", 21], ["w5w7", 105], ["w3w13", 39]]));
  my(splits = D -> D % 8 == 1 && gcd(D, n) == 1 && issquare(Mod(D, n)));
  hilbert_of(discriminant(low, high, splits), Str(" --invariant ", name));
}
cm(D, bits) = Str("cm ", D, " --mod ", split_prime(D, between(1, 4), bits));
cm_order(N) = Str("cm --order ", N);
roots(l, j, more = "") =
{
  Str("eval ", l, if(characteristic(j), over(j), ""), " --at ", word(j), more, " --roots");
}
isogeny(l, E) = Str("isogeny ", l, on(E), " --rational --format kernels");
count_model(p) = Str("count --mod ", p, pick([Str(" --montgomery ", between(3, p - 3)), Str(" --edwards -1,", between(1, p - 2))]));
walk_from(l, j, steps) = Str("walk ", l, over(j), " --at ", word(j), " --steps ", steps);
describe(E, key) = Str("describe", on(E), " --only ", key);
ordinary_in_volcano(l, height, bits) = my(E); until(!ellissupersingular(E), E = in_volcano(l, height, bits)); E;
\\ The end of a walk that never turns back.
path_of(l, j, steps) =
{
  my(Phi = polmodular(l) * j^0, previous = [], at = j, ahead);
  for(i = 1, steps,
    ahead = pick(polrootsmod(subst(Phi, 'y, at) / prod(k = 1, #previous, 'x - previous[k])));
    previous = [at]; at = ahead);
  Str("path", over(j), " --at ", word(j), " --to ", word(at), " --degree ", l^steps);
}
