\\ PARI's side of each job. JOB_rival() is timed. JOB_agrees(value, ours) takes its result and the
\\ lines that we printed. Both see only the words of our command.

option(name, absent = 0) =
{
  for(i = 1, #words - 1, if(words[i] == name, return(eval(Str("[", words[i + 1], "]")))));
  [absent];
}
has(word) = #select(w -> w == word, words);
read_command(text) =
{
  words = strsplit(text, " ");
  [p] = option("--mod");
  one = if(has("--field"), t = ffgen(option("--field")[1] * Mod(1, p), 't); t^0, p, Mod(1, p), 1);
  \\ The level or the discriminant.
  first = if(#strsplit(words[2], "--") == 1, eval(words[2]));
  coefficients = option("--curve") * one;
  if(has("--montgomery"), coefficients = [0, option("--montgomery")[1], 0, 1, 0] * one);
  if(has("--edwards"), my([a, d] = option("--edwards")); coefficients = [0, 2*(a + d), 0, (a - d)^2, 0] * one);
  invariant = 0;
  foreach([["weber", 1], ["gamma2", 5], ["w2w3e1", 6], ["w2w5e1", 10], ["w3w7e1", 21], ["w5w7", 35], ["w3w13", 39]],
    entry, if(has(entry[1]), invariant = entry[2]));
  \\ This loads the index of seadata before the clock starts.
  if((has("count") || has("search")) && p > 2^32, iferr(ellmodulareqn(3), e, ));
}
\\ What follows the label in each line of search and cm.
labelled(ours) = [eval(Str("[", strsplit(line, " ")[2], "]")) | line <- ours];

count_rival() = ellcard(ellinit(coefficients));
count_agrees(value, ours) = apply(eval, ours) == [value];

\\ The result is "none" if no curve will do, and we must then refuse.
search_rival() =
{
  my([a] = option("--a4"), [from] = option("--from"), [h] = option("--cofactor", 1));
  my(twist = has("--twist"), fits = n -> n % h == 0 && ispseudoprime(n / h), E, n);
  for(b = from, from + p - 1,
    if(!#E = ellinit([a, b], p), next);
    \\ ellsea gives up at a small factor of the order, or with a minus sign of the twist's too.
    n = if(p < 2^32, ellcard(E), ellsea(E, if(twist, -h, h)));
    if(n && fits(n) && (!twist || fits(2 * p + 2 - n)), return([[p], [a, b] % p, [n]])));
  "none";
}
search_agrees(value, ours) = my([m, c, n] = labelled(ours)); [m, c % p, n] == value;

hilbert_rival() = polclass(first, invariant) * one;
hilbert_agrees(value, ours) =
{
  \\ Weber's roots are fixed only up to sign and inversion.
  my(variants = [subst(f, 'x, s * 'x) | f <- [value, polrecip(value)]; s <- [1, -1]]);
  my(ours = Polrev(apply(eval, ours)) * one);
  if(invariant == 1, #[f | f <- variants, f / pollead(f) == ours], ours == value);
}

\\ The traces of the elements of norm n in the order of discriminant D.
traces(D, n) =
{
  my(w = quadgen(D), units = if(D == -3, 6, D == -4, 4, 2), root = if(D < -4, -1, w));
  my(solutions = qfbsolve(Qfb(1, trace(w), norm(w)), n, 3));
  Set([trace((s[1] + s[2] * w) * root^k) | s <- solutions; k <- [1..units]]);
}
\\ Beyond a word, points tell the few possible orders of a CM curve apart.
has_order(E, n, points) =
{
  if(E.p < 2^64, return(ellcard(E) == n));
  for(i = 1, points, if(ellmul(E, random(E), n) != [0], return(0)));
  1;
}
\\ Bröker and Stevenhagen: the least |D|, and for it the least prime.
pair_for(N) =
{
  my(factored = factor(N), D = -2, found = []);
  while(!#found, D--; if(isfundamental(D),
    found = [N + 1 - s | s <- traces(D, factored), ispseudoprime(N + 1 - s) && (2 - s) % (N + 1 - s)]));
  [D, vecmin(found)];
}
\\ The CM method, with the smallest class polynomial that needs no further equation.
cm_rival() =
{
  my([N] = option("--order"), [D, p] = if(N, pair_for(N), [first, p]), j, E);
  my(inv = if(D % 3 == 0 || D >= -4, 0, D % 8 == 1, 1, 5));
  if(!N, N = p + 1 - vecmax(traces(D, p)));
  j = polrootsmod(polclass(D, inv), p)[1];
  j = if(inv == 1, (j^24 - 16)^3 / j^24, inv == 5, j^3, j);
  until(#E && E.j == j && has_order(E, N, 1),
    my(c = random(j), k = 1728 - j);
    E = ellinit(if(p < 5, vector(5, i, random(j)), !j, [0, c], !k, [c, 0], [3*j*k*c^2, 2*j*k^2*c^3])));
  [D, p, N];
}
cm_agrees(value, ours) =
{
  my([D, p, N] = value, [m, c, n] = labelled(ours), E = ellinit(c, p));
  m == [p] && n == [N] && has_order(E, N, 16) && subst(polclass(D), 'x, E.j) == 0;
}

\\ polmodular evaluates only in prime fields.
phi_at(j) =
{
  if(type(j) == "t_INTMOD", polmodular(first, invariant, j, 'x), subst(polmodular(first, invariant) * one, 'y, j));
}
\\ Both results, the polynomial and its distinct roots.
with_roots(f) = [f, Vec(if(p, polrootsmod(f), nfroots(, f)))];

eval_rival() = with_roots(phi_at(option("--at")[1] * one));
eval_agrees(value, ours) =
{
  my([f, distinct] = value, ours = [eval(line) * one | line <- ours]);
  my(times = [valuation(f, 'x - r) | r <- distinct]);
  #ours == vecsum(times) && times == [#[s | s <- ours, s == r] | r <- distinct];
}

\\ PARI has no search for kernels, so it is timed on less: the j-invariants of the codomains.
\\ Over F_2 and F_3, ellinit gives elements of the type that extensions have.
isogeny_rival() = my(j = ellinit(coefficients).j); with_roots(phi_at(if(has("--field") || p > 3, j, polcoef(j.pol, 0) * one)));
\\ The number of subgroups of order l that Frobenius keeps.
kernel_count(E, l, f, distinct) =
{
  my(q = p^if(has("--field"), one.f, 1), eigenvalues, X);
  if(l == p, return(!ellissupersingular(E)));
  if(!#[r | r <- distinct, subst(f', 'x, r) == 0], return(#distinct));
  if(l == 2, return(#polrootsmod(elldivpol(E, 2) * one)));
  eigenvalues = polrootsmod('x^2 - ellap(E) * 'x + q, l);
  if(#eigenvalues != 1, return(#eigenvalues));
  X = ellxn(E, abs(centerlift(eigenvalues[1])));
  if(Mod('x * one, elldivpol(E, l) * one)^q * X[2] == X[1], l + 1, 1);
}
is_kernel(E, l, f, h) =
{
  my([codomain, map] = ellisogeny(E, h), C = ellinit(codomain));
  poldegree(h) == l \ 2 && subst(f, 'x, C.j) == 0 && (l > 23 || elldivpol(E, l) % h == 0)
    && ellisoncurve(C, ellisogenyapply(map, random(E)));
}
isogeny_agrees(value, ours) =
{
  my([f, distinct] = value, E = ellinit(coefficients));
  my(kernels = [Polrev(eval(Str("[", line, "]"))) * one | line <- ours]);
  #Set(ours) == #ours && #ours == kernel_count(E, first, f, distinct)
    && #[h | h <- kernels, is_kernel(E, first, f, h)] == #ours;
}

at() = option("--at")[1] * one;
elements(ours) = [eval(line) * one | line <- ours];
\\ Whether each j follows from the one before by Phi, without turning back.
is_walk(Phi, js) =
{
  for(i = 2, #js,
    my(f = subst(Phi, 'y, js[i - 1]));
    if(subst(if(i > 2, f / ('x - js[i - 2]), f), 'x, js[i]) != 0, return(0)));
  1;
}
onward(Phi, j, previous) = Vec(polrootsmod(subst(Phi, 'y, j) / prod(k = 1, #previous, 'x - previous[k])));

walk_rival() =
{
  my(Phi = polmodular(first) * one, j = at(), previous = [], ahead);
  for(i = 1, option("--steps")[1], ahead = onward(Phi, j, previous); previous = [j]; j = ahead[1 + random(#ahead)]);
  Phi;
}
walk_agrees(value, ours) = #ours == option("--steps")[1] && is_walk(value, concat([at()], elements(ours)));

\\ Within F_p: up to 40 steps in either direction for each split prime, until the walks outnumber the classes.
by_class_group(j) =
{
  my(bits = 0);
  forprime(l = 3, oo,
    if(bits > exponent(p) / 2, return(j));
    if(kronecker(-p, l) == 1,
      my(Phi = polmodular(l) * Mod(1, p), previous = [], ahead);
      for(i = 1, random(41), if(#ahead = onward(Phi, j, previous), previous = [j]; j = ahead[1 + random(#ahead)]));
      bits += log(81) / log(2)));
}
\\ One root of a class polynomial, and a walk from it that is long enough to mix.
supersingular_rival() =
{
  my(D = -3, Phi = polmodular(2) * one, j, ahead);
  if(p < 5, return(0));
  while(!isprime(-D) || kronecker(D, p) >= 0, D -= 4);
  j = polrootsmod(polclass(D) * one)[1];
  if(has("--field") && one.f % 2 == 0,
    for(i = 1, 2 * exponent(p), ahead = onward(Phi, j, []); j = ahead[1 + random(#ahead)]),
    j = by_class_group(polrootsmod(polclass(D), p)[1]) * one);
  j;
}
supersingular_agrees(value, ours) = #ours == 1 && ellissupersingular(ellinit([elements(ours)[1]]));

\\ The first divisor of t^2 - 4q whose class polynomial has the root j.
ring_of(E) =
{
  my([D, v] = coredisc(ellap(E)^2 - 4 * p, 1));
  fordiv(v, u, if(subst(polclass(D * u^2), 'x, E.j) == 0, return(D * u^2)));
}
describe_rival() =
{
  my(E = ellinit(coefficients));
  if(has("supersingular"), ["false", "true"][1 + ellissupersingular(E)],
    has("structure"), strjoin(concat(ellgroup(E), [1, 1])[1..2], ", "),
    Str(ring_of(E)));
}
describe_agrees(value, ours) = ours == [value];

\\ PARI has no such list, so it counts a curve for each j.
isogenous_rival() =
{
  my(E = ellinit(coefficients), n = ellcard(E), g = if(has("--field"), ffprimroot(t), znprimroot(p)));
  my(q = p^if(has("--field"), one.f, 1), js = concat([0 * one], powers(g, q - 2)));
  [n, [j | j <- js, j != 0 && j != 1728 && abs(q + 1 - ellcard(ellinit([j]))) == abs(q + 1 - n)]];
}
isogenous_agrees(value, ours) =
{
  my(js = [j | j <- elements(ours), j != 0 && j != 1728]);
  #js == #value[2] && #Set(ours) == #ours && #[j | j <- js, #[k | k <- value[2], k == j]] == #js;
}

\\ The height from the trace, and the distance to the floor by a search.
volcano_rival() =
{
  my(E = ellinit(coefficients), height = valuation(coredisc(ellap(E)^2 - 4 * p, 1)[2], first));
  my(Phi = polmodular(first) * one, level = [E.j], distance = 0);
  my(is_floor = j -> my(f = subst(Phi, 'y, j)); vecsum([valuation(f, 'x - r) | r <- Vec(polrootsmod(f))]) <= 2);
  while(height && !#select(is_floor, level), distance++; level = Set(concat([onward(Phi, j, []) | j <- level])));
  [Str("height ", height), Str("depth ", height - distance)];
}
volcano_agrees(value, ours) = ours[1..2] == value;

\\ Both halves of a meeting in the middle.
path_rival() =
{
  my(l = factor(option("--degree")[1])[1, 1], steps = valuation(option("--degree")[1], l));
  my(Phi = polmodular(l) * one, ends = [[[at(), []]], [[option("--to")[1] * one, []]]]);
  for(i = 1, steps,
    ends[1 + i % 2] = concat([[[k, [e[1]]] | k <- onward(Phi, e[1], e[2])] | e <- ends[1 + i % 2]]));
  [Phi, steps];
}
path_agrees(value, ours) =
{
  my(js = elements([strjoin(strsplit(line, " ")[^1]) | line <- ours]));
  #js == value[2] && js[#js] == option("--to")[1] * one && is_walk(value[1], concat([at()], js));
}

\\ The seconds of a call and its value. The clock counts milliseconds, so quick calls go in batches.
timed(rival) =
{
  my(best = oo, begun = getwalltime(), value);
  for(round = 1, 3,
    my(calls = 0, start = getwalltime(), spent);
    until((spent = getwalltime() - start) >= 10, value = rival(); calls++);
    best = min(best, spent / calls);
    if(getwalltime() - begun > 100, break));
  [best / 1000., value];
}

\\ Prints one line: a verdict, and PARI's seconds or its error. `ours` is 0 if we gave no answer.
judge(rival, agrees, ours, limit) =
{
  my(result = iferr(alarm(limit); timed(rival), e, e));
  alarm(0);
  if(type(result) == "t_ERROR",
    return(print(if(errname(result) == "e_ALARM", "stopped", Str("error ", errname(result))))));
  my([seconds, value] = result);
  my(same = if(value === "none", ours === 0, type(ours) == "t_VEC" && agrees(value, ours)));
  printf("%s %.7f\n", if(same, "same", "differs"), seconds);
}
