module NoFreeSlide.Tests.Program

open Expecto

/// The last line is the count in a form that any build server reads.
let private countAtEnd (config: Impl.ExpectoConfig) =
    let summary settings (results: Impl.TestRunSummary) =
        async {
            do! config.printer.summary settings results
            let failed = results.failed.Length + results.errored.Length

            let skipped =
                if results.ignored.IsEmpty then
                    ""
                else
                    $", {results.ignored.Length} skipped"

            System.AppDomain.CurrentDomain.ProcessExit.Add(fun _ ->
                for test, outcome in results.ignored do
                    printfn $"""{String.concat "." test.name}: {outcome.result}"""

                printfn $"\n{results.passed.Length} passed, {failed} failed{skipped}")
        }

    Printer(Impl.TestPrinters.withSummary summary config.printer)

[<EntryPoint>]
let main arguments =
    // The commands that tests start are short, and would spend most of their time on optimising their code.
    System.Environment.SetEnvironmentVariable("DOTNET_TC_QuickJit", "1")
    runTestsInAssemblyWithCLIArgs [ No_Spinner; countAtEnd Impl.ExpectoConfig.defaultConfig ] arguments
