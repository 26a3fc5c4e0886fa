// The ready examples of each tab. The first is the one that it opens with.

export const EXAMPLES = {
  eliminate: [
    {
      title: "Shadow",
      variables: "x",
      text: `; Which y and z leave room for an integer x?
(and (<= y (* 3 x))
     (<= (* 2 x) z)
     (< (+ x z) 12))`,
    },
    { title: "Between", variables: "x", text: "(and (> x 5) (> y x))" },
    { title: "Lattice", variables: "a b", text: "(and (= x (+ (* 2 a) b))\n     (= y (- (* 2 b) a)))" },
    {
      title: "Coins",
      variables: "threes fives",
      text: `; The sums that coins of 3 and 5 can pay.
(and (>= threes 0) (>= fives 0)
     (= sum (+ (* 3 threes) (* 5 fives))))`,
    },
    { title: "For all", variables: "", text: "(forall ((x Int))\n  (=> (> (* 2 x) y) (> (* 3 x) z)))" },
    {
      title: "Clocks",
      variables: "d",
      text: `; From which clock values can a delay d lead to the guard?
(declare-const x Real)
(declare-const y Real)
(declare-const d Real)
(and (>= x 0) (>= y 0) (>= d 0)
     (< 4.5 (+ x d) 8)
     (<= 3 (+ y d) 7))`,
    },
    {
      title: "Arrays",
      variables: "old",
      text: `; What is known of an array after a write?
(declare-const old (Array Int Int))
(declare-const new (Array Int Int))
(and (= (select old q) 7)
     (= new (store old p 0)))`,
    },
    {
      title: "Reduce",
      variables: "i t",
      way: "reduce",
      text: `; i is stuck under a read, and only t can go.
(and (< i t n) (> (a i) t))`,
    },
    {
      title: "Project",
      variables: "x",
      way: "project",
      text: `; One case is often all that a model checker needs.
(or (and (< y x) (< x z))
    (= (+ y z) (* 4 x)))`,
    },
    {
      title: "Cover",
      variables: "e",
      way: "cover",
      text: `; The most that can be said without e.
(and (= (f e a) u) (= (f e b) v))`,
    },
    {
      title: "Witness",
      variables: "x",
      witness: true,
      text: `; Which x fits, when one does?
(<= y (* 3 x) z)`,
    },
  ],
  congruence: [
    { title: "Conflict", text: "f(a,b) = a\ng(b) = b\nf(f(a,b),b) != a" },
    { title: "Entailment", text: "{f(a,b)=a, f(b,a)=b}\n{f(f(a,b),f(b,a))=a};" },
    { title: "Cycles", text: "f(f(f(a)))=a & f(f(f(f(f(a)))))=a & f(a)!=a" },
    { title: "Lists", text: "car(x)=car(y); cdr(x)=cdr(y);\n-atom(x); -atom(y);\nP(x); -P(y)" },
    { title: "SMT-LIB", text: "(and (= (f a) b)\n     (= (g b) a)\n     (not (= (f (f a)) (g (f a)))))" },
  ],
  solve: [
    {
      title: "Coins",
      text: `(declare-const threes Int)
(declare-const fives Int)
(assert (and (>= threes 0) (>= fives 0)))
(assert (= (+ (* 3 threes) (* 5 fives)) 22))
(check-sat)`,
    },
    {
      title: "Functions",
      text: `(declare-fun f (Int) Int)
(declare-const x Int)
(declare-const y Int)
(assert (< 0 x y 4))
(assert (= (f x) (+ (f y) 7)))
(check-sat)
(get-value ((f x) (f y)))`,
    },
    {
      title: "Reals",
      text: `(declare-const x Real)
(declare-const n Int)
(assert (< 0.0 x 1.0))
(assert (= (* 7 x) (+ (to_real n) 0.5)))
(assert (> n 2))
(check-sat)`,
    },
    {
      title: "Arrays",
      text: `; When does the order of two writes matter?
(declare-const a (Array Int Int))
(declare-const i Int)
(declare-const j Int)
(assert (distinct (store (store a i 1) j 2)
                  (store (store a j 2) i 1)))
(check-sat)`,
    },
    {
      title: "Datatypes",
      text: `(declare-datatype Stack
  ((empty) (on (top Int) (rest Stack))))
(declare-const s Stack)
(assert ((_ is on) s))
(assert ((_ is on) (rest s)))
(assert (< 0 (top s) (top (rest s))))
(check-sat)`,
    },
    {
      title: "Interpolant",
      text: `; Why, in terms of y alone, can both not hold?
(declare-const x Int)
(declare-const y Int)
(declare-const z Int)
(assert (! (and (< 0 x) (= y (+ x 5))) :named A))
(assert (! (and (< z 3) (< y z)) :named B))
(check-sat)
(get-interpolant A B)`,
    },
    {
      title: "Unsatisfiable core",
      text: `(declare-const x Int)
(declare-const y Int)
(assert (! (= (mod x 4) 2) :named even))
(assert (! (> y 100) :named large))
(assert (! (= x (+ (* 2 y) 1)) :named odd))
(check-sat)`,
    },
  ],
  prove: [
    {
      title: "Socrates",
      text: `cnf(men, axiom, ~man(X) | mortal(X)).
cnf(socrates, axiom, man(socrates)).
cnf(goal, negated_conjecture,
    ~mortal(socrates)).`,
    },
    {
      title: "The barber",
      text: `% He shaves just those who do not
% shave themselves.
cnf(all, axiom,
    shaves(X,X) | shaves(barber,X)).
cnf(only, axiom,
    ~shaves(X,X) | ~shaves(barber,X)).`,
    },
    {
      title: "No proof",
      text: `cnf(zero, axiom, even(z)).
cnf(step, axiom, ~even(X) | even(s(s(X)))).
cnf(goal, negated_conjecture, ~even(s(z))).`,
    },
  ],
};
