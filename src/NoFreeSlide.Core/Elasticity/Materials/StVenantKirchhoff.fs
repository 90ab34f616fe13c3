namespace NoFreeSlide

/// The St. Venant–Kirchhoff law: linear elasticity in the Green strain G = (FᵀF − I)/2.
///   Ψ = μ G : G + λ/2 (tr G)²
/// It softens under compression, and a cell squeezed past 1/√3 of its length collapses.
[<Sealed>]
type internal StVenantKirchhoff() =
    inherit MaterialModel("st-venant-kirchhoff")

    let strain (f: Matrix3) : Matrix3 =
        0.5 * (f.Transpose * f - Matrix3.Identity)

    /// S = 2μ G + λ (tr G) I
    let secondStress (lame: Lame) (f: Matrix3) : Matrix3 =
        let green = strain f
        2.0 * lame.Mu * green + Matrix3.Diagonal(lame.Lambda * green.Trace)

    override _.AllowsInversion = true

    override _.Energy(lame, f) =
        let green = strain f
        lame.Mu * green.SquaredNorm + 0.5 * lame.Lambda * green.Trace * green.Trace

    //   P = F S
    override _.Stress(lame, f) = f * secondStress lame f

    //   K_ab = (gₐ·S g_b) I + μ (gₐ·g_b) F Fᵀ + μ u_b uₐᵀ + λ uₐ u_bᵀ,     u = F g
    override _.Stiffness(lame, f, g, blocks) =
        let stress = secondStress lame f
        let stretch = lame.Mu * (f * f.Transpose)

        for a in 0 .. g.Length - 1 do
            let ua = f * g[a]

            for b in 0 .. g.Length - 1 do
                let ub = f * g[b]

                blocks[a * g.Length + b] <-
                    Matrix3.Diagonal(g[a].Dot(stress * g[b]))
                    + g[a].Dot(g[b]) * stretch
                    + Matrix3.Outer(lame.Mu * ub, ua)
                    + Matrix3.Outer(lame.Lambda * ua, ub)

    override _.Formula(mu, lambda, f) =
        let green = 0.5 * (f.Transpose * f - MatrixFormula.Identity)
        mu * (green * green).Trace + lambda / 2.0 * green.Trace ** 2.0
