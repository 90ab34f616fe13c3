namespace NoFreeSlide

open System

/// The compressible Neo-Hookean law of Bonet and Wood, which the paper uses. With J = det F:
///   Ψ = μ/2 (tr FᵀF − 3) − μ ln J + λ/2 (ln J)²
[<Sealed>]
type internal NeoHookean() =
    inherit MaterialModel("neo-hookean")

    override _.Energy(lame, f) =
        let volumeRatio = f.Determinant

        if volumeRatio > 0.0 then
            let logarithm = log volumeRatio

            0.5 * lame.Mu * (f.SquaredNorm - 3.0)
            + (0.5 * lame.Lambda * logarithm - lame.Mu) * logarithm
        else
            Double.PositiveInfinity

    //   P = μ F + (λ ln J − μ) F⁻ᵀ
    override _.Stress(lame, f) =
        let volumeRatio = f.Determinant

        lame.Mu * f
        + (lame.Lambda * log volumeRatio - lame.Mu) / volumeRatio * f.Cofactor

    //   K_ab = μ (gₐ·g_b) I + (μ − λ ln J) h_b hₐᵀ + λ hₐ h_bᵀ,     h = F⁻ᵀ g
    override _.Stiffness(lame, f, g, blocks) =
        let volumeRatio = f.Determinant
        let inverseTranspose = (1.0 / volumeRatio) * f.Cofactor
        let twist = lame.Mu - lame.Lambda * log volumeRatio

        for a in 0 .. g.Length - 1 do
            let ha = inverseTranspose * g[a]
            let turned, swollen, sheared = twist * ha, lame.Lambda * ha, lame.Mu * g[a]

            for b in a .. g.Length - 1 do
                let hb, along = inverseTranspose * g[b], sheared.Dot g[b]

                let x, y, z =
                    hb.X * turned + swollen.X * hb, hb.Y * turned + swollen.Y * hb, hb.Z * turned + swollen.Z * hb

                let block =
                    Matrix3(
                        Vector3(x.X + along, x.Y, x.Z),
                        Vector3(y.X, y.Y + along, y.Z),
                        Vector3(z.X, z.Y, z.Z + along)
                    )

                blocks[b * g.Length + a] <- block.Transpose
                blocks[a * g.Length + b] <- block

    override _.Formula(mu, lambda, f) =
        let j = f.Determinant

        mu / 2.0 * ((f.Transpose * f).Trace - 3.0) - mu * log j
        + lambda / 2.0 * log j ** 2.0
