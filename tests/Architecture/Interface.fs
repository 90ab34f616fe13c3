/// Lists what a user's program can rely on, a line each: public members, scene keys, flags and results.
module NoFreeSlide.Tests.Architecture.Interface

open System
open System.IO
open System.Text.Json.Nodes
open System.Text.RegularExpressions
open Mono.Cecil
open NoFreeSlide.Tests

[<TailCall>]
let rec private isVisible (kind: TypeDefinition) =
    if kind.IsNestedPublic then
        isVisible kind.DeclaringType
    else
        // The compiler's anonymous records are public, but no program can name them.
        kind.IsPublic && not (kind.Name.StartsWith "<>")

let private short (name: string) =
    Regex.Replace(name, @"(NoFreeSlide|System(\.Collections\.Generic)?|Microsoft\.FSharp\.\w+)\.|`\d+", "")

/// Callers may name an argument or leave an optional one out, so both are part of a method.
let private signature (method: MethodDefinition) =
    let argument (parameter: ParameterDefinition) =
        let isList =
            parameter.CustomAttributes
            |> Seq.exists _.AttributeType.Name.StartsWith("Param")

        (if isList then "params " else "")
        + $"{parameter.ParameterType.FullName} {parameter.Name}"
        + (if parameter.IsOptional then
               $" = {parameter.Constant}"
           else
               "")

    let modifier =
        if method.IsStatic then "static "
        elif method.IsAbstract then "abstract "
        else ""

    $"""{modifier}{method.Name}({method.Parameters |> Seq.map argument |> String.concat ", "}): {method.ReturnType.FullName}"""

let private members (folder: string) =
    [ for library in [ "Core"; "Verify"; "Runtime"; "IO"; "Lab" ] do
          use code =
              ModuleDefinition.ReadModule(Path.Combine(folder, $"NoFreeSlide.{library}.dll"))

          for kind in code.GetTypes() |> Seq.filter isVisible do
              let line (text: string) =
                  short $"{library} {kind.FullName} {text}"

              $"{library} type {kind.FullName}"

              if not kind.IsSealed then
                  line "can be inherited"

              for parent in Seq.append [ kind.BaseType ] (kind.Interfaces |> Seq.map _.InterfaceType) do
                  if not (isNull parent) then
                      line $"is {parent.FullName}"

              for field in kind.Fields |> Seq.filter _.IsPublic do
                  line $"{field.Name}: {field.FieldType.FullName} = {field.Constant}"

              for method in kind.Methods |> Seq.filter (fun method -> method.IsPublic || method.IsFamily) do
                  line (signature method) ]

/// The dotted path of every member of a JSON value. The entries of an array share theirs.
// fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
let rec private paths (prefix: string) (node: JsonNode) =
    match node with
    | :? JsonObject as entries ->
        [ for entry in entries do
              $"{prefix}.{entry.Key}"
              yield! paths $"{prefix}.{entry.Key}" entry.Value ]
    | :? JsonArray as items -> items |> Seq.collect (paths prefix) |> List.ofSeq
    | _ -> []

/// The keys and the names of choices in the schema, which other tests hold to the reader.
// fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
let rec private sceneKeys (owner: string) (node: JsonNode) =
    match node with
    | :? JsonObject as entries ->
        [ for entry in entries do
              match entry.Key with
              | "properties"
              | "definitions" ->
                  for key in entry.Value.AsObject() do
                      if entry.Key = "properties" then
                          $"key {owner}.{key.Key}"

                      yield!
                          sceneKeys
                              (if entry.Key = "properties" then
                                   $"{owner}.{key.Key}"
                               else
                                   key.Key)
                              key.Value
              | "enum"
              | "examples" -> yield! [ for name in entry.Value.AsArray() -> $"key {owner} = {name}" ]
              | _ -> yield! sceneKeys owner entry.Value ]
    | :? JsonArray as items -> items |> Seq.collect (sceneKeys owner) |> List.ofSeq
    | _ -> []

let private flags (run: string list -> string) =
    let help (command: string list) = run (command @ [ "--help" ])

    [ for command in Regex.Matches(help([]).Split("Commands:")[1], @"^  (\w+)", RegexOptions.Multiline) do
          for flag in Regex.Matches(help [ command.Groups[1].Value ], @"^  (--[\w-]+)", RegexOptions.Multiline) do
              $"flag {command.Groups[1].Value} {flag.Groups[1].Value}"
      for name in Regex.Matches(run [ "experiment"; "--list" ], @"^[a-z][\w-]+", RegexOptions.Multiline) do
          $"experiment {name.Value}" ]

/// A scene with every kind of energy, so that every column is written.
let private everyTerm =
    """{ "time": { "step": 0.01, "end": 0.01 }, "contact": { "friction": 0.1 }, "bodies": [
         { "name": "a", "kind": "solid", "mesh": { "shape": "box", "cells": 1 } },
         { "name": "b", "kind": "shell", "mesh": { "shape": "plane", "cells": 2 }, "translate": [0, 1, 0] }],
         "springs": [{ "from": { "body": "a" }, "to": { "body": "b" }, "stiffness": 1 }] }"""

let private results (run: string list -> string) =
    use scratch = new Places.Scratch()
    let scene = scratch.Write("scene.json", everyTerm)
    run [ "run"; scene; "--out"; scratch.Path "run" ] |> ignore

    run
        [ "sweep"
          scene
          "--vary"
          "contact.friction=0.1"
          "--out"
          scratch.Path "sweep" ]
    |> ignore

    [ for file in Directory.GetFiles(scratch.Path "run") do
          $"file {Path.GetFileName file}"
      for table in [ "run/steps.csv"; "run/bodies.csv"; "sweep/sweep.csv" ] do
          for place, column in Seq.indexed (Seq.head(File.ReadLines(scratch.Path table)).Split ',') do
              $"column {Path.GetFileName table} {place} {column}"
      for array in Regex.Matches(scratch.Read "run/frames/000001.vtu", "Name=\"(\\w+)\"") do
          $"frame {array.Groups[1].Value}"
      for name, json in
          [ "summary", scratch.Read "run/summary.json"
            "evaluate", run [ "evaluate"; scene; "--json" ]
            "inspect", run [ "inspect"; Places.data "formats/gmsh-4.1.msh"; "--json" ]
            "verify", run [ "verify"; "--term"; "spring"; "--json" ] ] do
          yield! paths $"json {name}" (JsonNode.Parse json) ]

/// The interface of the build in a folder, and of the schema.
let listing (folder: string) (schema: string) =
    let run (arguments: string list) =
        Tools.run "dotnet" (Path.Combine(folder, "nofreeslide.dll") :: arguments)
        |> succeeds

    [ members folder
      sceneKeys "scene" (JsonNode.Parse(File.ReadAllText schema))
      flags run
      results run ]
    |> List.collect (List.distinct >> List.sortWith (fun a b -> String.CompareOrdinal(a, b)))
