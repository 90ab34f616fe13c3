/// Submits a sweep as a Slurm job array, and a job that gathers its results.
module internal NoFreeSlide.Slurm

open System
open System.Diagnostics
open System.IO

let private quote (word: string) : string = "'" + word.Replace("'", @"'\''") + "'"

/// Submits a script, and returns the job's number.
let private submit (folder: string) (arguments: string list) : string =
    let start =
        ProcessStartInfo("sbatch", "--parsable" :: arguments, WorkingDirectory = folder, RedirectStandardOutput = true)

    use sbatch =
        try
            Process.Start start
        with :? ComponentModel.Win32Exception ->
            raise (
                InputException
                    $"sbatch is not on the PATH. Run this on a cluster's login node, or leave out --slurm. The job scripts are in {folder}."
            )

    let answer = sbatch.StandardOutput.ReadToEnd()
    sbatch.WaitForExit()

    if sbatch.ExitCode = 0 then
        answer.Split(';').[0].Trim()
    else
        raise (
            InputException
                "sbatch refused the job, for the reason above. SBATCH_PARTITION and SBATCH_ACCOUNT choose where it goes."
        )

/// The jobs repeat this program's own command line, with the number of a case or the order to gather.
let run (folder: string) (cases: int) (arguments: string seq) : unit =
    let program = Environment.GetCommandLineArgs()[0]

    let command =
        Seq.append [ ScriptCache.dotnet; program ] arguments
        |> Seq.map quote
        |> String.concat " "

    let script (name: string) (directives: string list) (ending: string) =
        let lines =
            [ "#!/bin/sh"
              $"#SBATCH --job-name=nofreeslide-{name}"
              "#SBATCH --cpus-per-task=1"
              yield! directives ]

        File.WriteAllText(
            Path.Combine(folder, name + ".sbatch"),
            String.concat
                "\n"
                (lines
                 @ [ $"cd {quote Environment.CurrentDirectory} && exec {command} {ending}\n" ])
        )

    script
        "cases"
        [ $"#SBATCH --array=0-{cases - 1}"; "#SBATCH --output=slurm-case-%a.log" ]
        "--case \"$SLURM_ARRAY_TASK_ID\""

    script "gather" [ "#SBATCH --output=slurm-gather.log" ] "--gather"
    let array = submit folder [ "cases.sbatch" ]
    let gathering = submit folder [ $"--dependency=afterany:{array}"; "gather.sbatch" ]

    Console.Error.WriteLine
        $"Submitted {cases} cases as job {array}. Job {gathering} then writes sweep.csv in {folder}."
