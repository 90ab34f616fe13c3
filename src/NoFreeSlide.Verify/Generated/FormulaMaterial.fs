namespace NoFreeSlide

open System
open System.Runtime.InteropServices

/// An elastic law given by its energy density Ψ(μ, λ, F) alone. Its stress and stiffness are generated and compiled.
[<Sealed>]
type FormulaMaterial(name: string, density: Func<Formula, Formula, MatrixFormula, Formula>) =
    inherit MaterialModel(name)

    // The variables are the rows of F.
    let code =
        let rows = Calculus.inputVectors 3 3

        CompiledFormula(
            density.Invoke(Formula(Input 9), Formula(Input 10), MatrixFormula(rows[0], rows[1], rows[2])),
            9,
            2
        )

    let run (request: Request) (lame: Lame) (f: Matrix3) : float =
        code.Run(
            request,
            MemoryMarshal.Cast<Matrix3, Vector3>(ReadOnlySpan(&f)),
            MemoryMarshal.Cast<Lame, float>(ReadOnlySpan(&lame))
        )

    override _.Energy(lame, f) = run Request.Value lame f

    override _.Stress(lame, f) =
        run Request.Gradient lame f |> ignore
        Matrix3(code.Gradient 0, code.Gradient 1, code.Gradient 2)

    //   (K_ab)ᵢₖ = gₐᵀ (∂²Ψ / ∂Fᵢ ∂Fₖ) g_b,     Fᵢ the rows of F
    override _.Stiffness(lame, f, g, blocks) =
        run Request.ExactHessian lame f |> ignore
        blocks.Clear()

        for i in 0..2 do
            for k in 0..2 do
                let byRows = code.Hessian(i, k)
                let unit = Matrix3.Outer(Vector3.Axis i, Vector3.Axis k)

                for place in 0 .. blocks.Length - 1 do
                    blocks[place] <- blocks[place] + g[place / g.Length].Dot(byRows * g[place % g.Length]) * unit

    override _.Formula(mu, lambda, f) = density.Invoke(mu, lambda, f)
