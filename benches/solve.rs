//! Small incremental queries through the C ABI, against the same text through Z3's.
//!
//! Z3 is loaded from the file that `Z3_LIBRARY` names, or else as `libz3.so`. Without it, its rows are left out.
#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::time::Instant;

use cooper::internal::Budget;

const VARIABLES: usize = 12;
const LITERALS: usize = 10;
const BATCH: usize = 10_000;
const BATCHES: usize = 10;

unsafe extern "C" {
    fn cooper_ctx_new() -> *mut c_void;
    fn cooper_ctx_free(ctx: *mut c_void);
    fn cooper_eval(ctx: *mut c_void, script: *const c_char) -> *mut c_char;
    fn cooper_check(ctx: *mut c_void, wff: *const c_char) -> c_int;
}

/// A context of either library.
trait Peer {
    /// Runs commands, and returns whether they printed `sat`.
    fn eval(&mut self, script: &CStr) -> bool;
}

struct Cooper(*mut c_void);

impl Cooper {
    fn new() -> Self {
        // SAFETY: the function has no precondition.
        Self(unsafe { cooper_ctx_new() })
    }

    fn check(&mut self, wff: &CStr) -> bool {
        // SAFETY: the handle is live, and the text ends with NUL.
        let code = unsafe { cooper_check(self.0, wff.as_ptr()) };
        assert!(code >= 0);
        code == 1
    }
}

impl Peer for Cooper {
    fn eval(&mut self, script: &CStr) -> bool {
        // SAFETY: the handle is live, and the result is a string from `malloc` that is ours to free.
        unsafe {
            let output = cooper_eval(self.0, script.as_ptr());
            assert!(!output.is_null());
            let is_sat = CStr::from_ptr(output) == c"sat\n";
            libc::free(output.cast());
            is_sat
        }
    }
}

impl Drop for Cooper {
    fn drop(&mut self) {
        // SAFETY: the handle is live, and is not used again.
        unsafe { cooper_ctx_free(self.0) }
    }
}

struct Z3 {
    context: *mut c_void,
    eval: unsafe extern "C" fn(*mut c_void, *const c_char) -> *const c_char,
}

impl Z3 {
    fn load() -> Option<Self> {
        let path = CString::new(std::env::var("Z3_LIBRARY").unwrap_or_else(|_| "libz3.so".into())).ok()?;
        // SAFETY: the three functions have these types in Z3's header, and the library stays loaded.
        unsafe {
            let library = Some(libc::dlopen(path.as_ptr(), libc::RTLD_NOW)).filter(|library| !library.is_null())?;
            let find = |name: &CStr| Some(libc::dlsym(library, name.as_ptr())).filter(|symbol| !symbol.is_null());
            let config: unsafe extern "C" fn() -> *mut c_void = std::mem::transmute(find(c"Z3_mk_config")?);
            let context: unsafe extern "C" fn(*mut c_void) -> *mut c_void =
                std::mem::transmute(find(c"Z3_mk_context")?);
            let eval: unsafe extern "C" fn(_, _) -> _ = std::mem::transmute(find(c"Z3_eval_smtlib2_string")?);
            Some(Self { context: context(config()), eval })
        }
    }
}

impl Peer for Z3 {
    fn eval(&mut self, script: &CStr) -> bool {
        // SAFETY: the context is live, and it owns the result until the next call.
        unsafe { CStr::from_ptr((self.eval)(self.context, script.as_ptr())) == c"sat\n" }
    }
}

fn literal(random: &mut fastrand::Rng) -> String {
    let x = random.usize(..VARIABLES);
    let y = (x + random.usize(1..VARIABLES)) % VARIABLES;
    let (relation, constant) = (["<=", "<=", ">=", ">", "=", "distinct"][random.usize(..6)], random.u32(..20));
    match random.u8(..4) {
        0 => format!("({relation} x{x} {constant})"),
        1 => format!("({relation} (+ x{x} (* 2 x{y})) {})", 3 * constant),
        _ => format!("({relation} x{x} (+ x{y} {}))", constant / 4),
    }
}

fn cube(random: &mut fastrand::Rng, size: usize) -> String {
    format!("(and {})", (0..size).map(|_| literal(random)).collect::<Vec<_>>().join(" "))
}

/// Declarations, and the negations of `blocked` cubes, like the states that a model checker has covered.
fn background(blocked: usize) -> CString {
    let mut random = fastrand::Rng::with_seed(1);
    let declarations = (0..VARIABLES).map(|x| format!("(declare-const x{x} Int) (assert (>= x{x} 0))"));
    let clauses = (0..blocked).map(|_| format!("(assert (not {}))", cube(&mut random, 5)));
    CString::new(declarations.chain(clauses).collect::<String>()).unwrap()
}

/// Times `ask` on the cubes of one batch, each put into `template`. Returns microseconds per round, and the answers.
fn time(batch: usize, template: &str, mut ask: impl FnMut(&CStr) -> bool) -> (f64, Vec<bool>) {
    let mut random = fastrand::Rng::with_seed(2 + batch as u64);
    let texts = (0..BATCH).map(|_| CString::new(template.replace("CUBE", &cube(&mut random, LITERALS))).unwrap());
    let texts: Vec<_> = texts.collect();
    let start = Instant::now();
    let answers = texts.iter().map(|text| ask(text)).collect();
    (start.elapsed().as_secs_f64() * 1e6 / BATCH as f64, answers)
}

/// Prints the time and the memory of the first batch and the last. Returns the first's time and answers.
fn measure(name: &str, blocked: usize, template: &str, ask: fn(&mut Cooper, &CStr) -> bool) -> (f64, Vec<bool>) {
    let (meter, mut cooper) = (Budget::default(), Cooper::new());
    cooper.eval(&background(blocked));
    let mut run = |batch| {
        let (micros, answers) = time(batch, template, |text| ask(&mut cooper, text));
        if batch == 0 || batch == BATCHES - 1 {
            println!("  {name:<28} to round {:>6} {micros:>8.1} us {:>6} KiB", (batch + 1) * BATCH, meter.held() >> 10);
        }
        (micros, answers)
    };
    let first = run(0);
    (1..BATCHES).for_each(|batch| _ = run(batch));
    first
}

fn main() {
    const ROUND: &str = "(push 1) (assert CUBE) (check-sat) (pop 1)";
    for blocked in [0, 40] {
        println!(
            "Cubes of {LITERALS} literals over {VARIABLES} integers, with {blocked} clauses asserted; time per round"
        );
        let (ours, answers) = measure("push, assert, check, pop", blocked, ROUND, Cooper::eval);
        assert!(measure("cooper_check", blocked, "CUBE", Cooper::check).1 == answers);
        let Some(mut z3) = Z3::load() else {
            println!("  Z3 is not found: set Z3_LIBRARY to the path of libz3.so");
            continue;
        };
        z3.eval(&background(blocked));
        let (theirs, expected) = time(0, ROUND, |text| z3.eval(text));
        assert!(answers == expected, "Z3 answers differently");
        let share = 100 * answers.iter().filter(|&&is_sat| is_sat).count() / BATCH;
        println!("  {:<28} to round {BATCH:>6} {theirs:>8.1} us: {:.1} times ours; {share}% sat", "Z3", theirs / ours);
    }
}
