//! Multiplication, gcds, resultants, factoring and root isolation on seeded dense polynomials.
//! `benches/algebra.py` runs FLINT on the same ones, and prints the two side by side.

use budan::internal::{Budget, Int, Monomial, Poly, Rng, UPoly, Var, real_roots};
use divan::Bencher;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The number of variables, the total degree, and the bits of each coefficient.
type Size = [u32; 3];

fn main() {
    divan::main();
}

fn dense(rng: &mut Rng, [vars, degree, bits]: Size) -> Poly {
    let mut monomials = vec![Monomial::one()];
    for var in (0..vars).map(Var) {
        let multiples = |m: &Monomial| {
            (0..=degree - m.degree()).map(|k| m.mul(&Monomial::power(var, k))).collect::<Vec<_>>()
        };
        monomials = monomials.iter().flat_map(multiples).collect();
    }
    Poly::from_terms(monomials.into_iter().map(|monomial| {
        let digits = (0..bits / 8).map(|_| Int::from(rng.next_u64() % 256));
        (monomial, digits.fold(Int::ZERO, |n, digit| (n << 8) + digit) - (Int::ONE << (bits - 1)))
    }))
}

fn three(size: &Size) -> [Poly; 3] {
    let rng = &mut Rng::new(1);
    [(); 3].map(|()| dense(rng, *size))
}

#[divan::bench(args = [[1, 100, 64], [3, 4, 8], [4, 8, 16]], max_time = 0.2)]
fn multiply(bencher: Bencher, size: &Size) {
    let [f, g, _] = three(size);
    bencher.bench(|| f.long_times(&g, &Budget::unlimited()));
}

#[divan::bench(args = [[1, 50, 64], [2, 8, 16], [3, 5, 8]], max_time = 0.2)]
fn gcd(bencher: Bencher, size: &Size) {
    let [f, g, h] = three(size);
    let (f, g) = (f * &h, g * &h);
    bencher.bench(|| f.gcd(&g, &Budget::unlimited()));
}

#[divan::bench(args = [[2, 4, 8], [2, 10, 64], [3, 2, 8], [3, 5, 8], [5, 3, 8]], max_time = 0.2)]
fn resultant(bencher: Bencher, size: &Size) {
    let [f, g, _] = three(size);
    bencher.bench(|| f.resultant(&g, Var(0), &Budget::unlimited()));
}

#[divan::bench(args = [[1, 8, 16], [1, 100, 256], [3, 8, 16]], max_time = 0.2)]
fn factor_irreducible(bencher: Bencher, size: &Size) {
    let [f, ..] = three(size);
    bencher.bench(|| f.factorize(&Budget::unlimited()));
}

#[divan::bench(args = [[1, 4, 16], [1, 30, 64], [2, 6, 16], [3, 3, 8]], max_time = 0.2)]
fn factor_product(bencher: Bencher, size: &Size) {
    let [f, g, h] = three(size);
    let product = f * g * h;
    bencher.bench(|| product.factorize(&Budget::unlimited()));
}

/// Roots are remembered, so each run gets another constant term. The time includes factoring.
#[divan::bench(args = [[1, 8, 16], [1, 20, 256], [1, 100, 64]], max_time = 0.2)]
fn isolate(bencher: Bencher, size: &Size) {
    let [mut f, ..] = three(size);
    let next = || {
        f += Poly::one();
        UPoly::from_poly(&f).expect("the degree is small")
    };
    bencher.with_inputs(next).bench_local_refs(|f| real_roots(f, &Budget::unlimited()));
}
