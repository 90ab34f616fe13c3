namespace NoFreeSlide

/// The stable Neo-Hookean law of Smith, de Goes and Kim (2018), without its logarithm of tr FᵀF:
///   Ψ = μ/2 (tr FᵀF − 3) − μ (J − 1) + (λ + μ)/2 (J − 1)²
/// With λ + μ in the last term it agrees with linear elasticity at small strain. It recovers from inversion.
[<Sealed>]
type internal StableNeoHookean() =
    inherit MaterialModel("stable-neo-hookean")

    /// p = ∂Ψ/∂J
    let pressure (lame: Lame) (f: Matrix3) : float =
        (lame.Lambda + lame.Mu) * (f.Determinant - 1.0) - lame.Mu

    override _.AllowsInversion = true

    override _.Energy(lame, f) =
        let growth = f.Determinant - 1.0

        0.5 * lame.Mu * (f.SquaredNorm - 3.0)
        + (0.5 * (lame.Lambda + lame.Mu) * growth - lame.Mu) * growth

    //   P = μ F + p cof F
    override _.Stress(lame, f) =
        lame.Mu * f + pressure lame f * f.Cofactor

    //   K_ab = μ (gₐ·g_b) I + (λ + μ) cₐ c_bᵀ − p [F (gₐ × g_b)]×,     c = (cof F) g
    override _.Stiffness(lame, f, g, blocks) =
        let cofactor = f.Cofactor
        let p = pressure lame f

        for a in 0 .. g.Length - 1 do
            let ca = (lame.Lambda + lame.Mu) * (cofactor * g[a])

            for b in 0 .. g.Length - 1 do
                blocks[a * g.Length + b] <-
                    Matrix3.Diagonal(lame.Mu * g[a].Dot(g[b])) + Matrix3.Outer(ca, cofactor * g[b])
                    - Matrix3.Skew(p * (f * g[a].Cross(g[b])))

    override _.Formula(mu, lambda, f) =
        let j = f.Determinant

        mu / 2.0 * ((f.Transpose * f).Trace - 3.0) - mu * (j - 1.0)
        + (lambda + mu) / 2.0 * (j - 1.0) ** 2.0
