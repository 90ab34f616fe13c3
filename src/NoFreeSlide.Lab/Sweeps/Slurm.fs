/// Submits a sweep as Slurm job arrays, and a job that gathers their results.
module internal NoFreeSlide.Slurm

open System
open System.Diagnostics
open System.IO

[<Literal>]
let private DefaultMostTasks = 1001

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

/// The most tasks in one job array: the cluster's MaxArraySize, or Slurm's default if it does not say.
let private mostTasks () : int =
    try
        use scontrol =
            Process.Start(ProcessStartInfo("scontrol", [ "show"; "config" ], RedirectStandardOutput = true))

        let found =
            Text.RegularExpressions.Regex.Match(
                scontrol.StandardOutput.ReadToEnd(),
                @"MaxArraySize\s*=\s*([1-9]\d{0,8})"
            )

        if found.Success then
            int found.Groups[1].Value
        else
            DefaultMostTasks
    with :? ComponentModel.Win32Exception ->
        DefaultMostTasks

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

    // An array's indices start at 0, so a later one adds the number of its first case.
    let names =
        [ for own in List.chunkBySize (mostTasks ()) [ 0 .. cases - 1 ] do
              let name, offset =
                  if own.Head = 0 then
                      "cases", ""
                  else
                      $"cases-{own.Head}", $"{own.Head}+"

              script
                  name
                  [ $"#SBATCH --array=0-{own.Length - 1}"
                    $"#SBATCH --output=slurm-case-{offset}%%a.log" ]
                  $"--case $(({offset}SLURM_ARRAY_TASK_ID))"

              name ]

    script "gather" [ "#SBATCH --output=slurm-gather.log" ] "--gather"
    let arrays = [ for name in names -> submit folder [ $"{name}.sbatch" ] ]
    let after, listed = String.Join(':', arrays), String.Join(", ", arrays)
    let gathering = submit folder [ $"--dependency=afterany:{after}"; "gather.sbatch" ]

    Console.Error.WriteLine
        $"Submitted {cases} cases as job {listed}. Job {gathering} then writes sweep.csv in {folder}."
