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
        let f = MatrixFormula(rows[0], rows[1], rows[2])
        CompiledFormula((fun () -> density.Invoke(Formula(Input 9), Formula(Input 10), f)), 9, 2)

    let run (request: Request) (lame: Lame) (f: Matrix3) : FormulaResult =
        code.Run(
            request,
            MemoryMarshal.Cast<Matrix3, float>(ReadOnlySpan(&f)),
            MemoryMarshal.Cast<Lame, float>(ReadOnlySpan(&lame))
        )

    interface IRefreshable with
        member _.Refresh() = code.Refresh()

    override _.Energy(lame, f) = (run Request.Value lame f).Value

    override _.Stress(lame, f) =
        let result = run Request.Gradient lame f
        Matrix3(result.Gradient 0, result.Gradient 1, result.Gradient 2)

    //   (K_ab)ᵢₖ = gₐᵀ (∂²Ψ / ∂Fᵢ ∂Fₖ) g_b,     Fᵢ the rows of F
    override _.Stiffness(lame, f, g, blocks) =
        let result = run Request.ExactHessian lame f
        blocks.Clear()

        for i in 0..2 do
            let x, y, z = result.Hessian(i, 0), result.Hessian(i, 1), result.Hessian(i, 2)

            for b in 0 .. g.Length - 1 do
                let columns = Matrix3(x * g[b], y * g[b], z * g[b])

                for a in 0 .. g.Length - 1 do
                    let block = &blocks[a * g.Length + b]
                    block <- block + Matrix3.Outer(Vector3.Axis i, columns * g[a])

    override _.Formula(mu, lambda, f) = density.Invoke(mu, lambda, f)
