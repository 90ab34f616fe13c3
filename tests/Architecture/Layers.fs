/// Holds the runtime to its layers, by reading what its compiled code refers to.
module NoFreeSlide.Tests.Architecture.Layers

open System.IO
open System.Text.RegularExpressions
open Expecto
open Mono.Cecil
open NoFreeSlide
open NoFreeSlide.Tests

/// Each may use those before it.
let private layers =
    [ "Foundation"
      "Linear"
      "Meshes"
      "Scenes"
      "Model"
      "Surfaces"
      "Collision"
      "Assembly"
      "Contact"
      "Solvers"
      "Integration"
      "Simulations"
      "Sensitivity" ]

let private project = Places.inRepository "src/NoFreeSlide.Runtime"

/// Each top-level type of the source, with the folder and the file that declare it.
let private declarations =
    let declaration =
        Regex(
            @"^(?:public|internal) (?:\w+ )*?(?:class|struct|enum|interface|record(?! struct)) (\w+)",
            RegexOptions.Multiline
        )

    [ for path in Directory.GetFiles(project, "*.cs", SearchOption.AllDirectories) do
          let folder =
              Path.GetRelativePath(project, path).Split(Path.DirectorySeparatorChar)[0]

          for found in declaration.Matches(File.ReadAllText path) do
              if folder <> "obj" then
                  found.Groups[1].Value, folder, Path.GetFileName path ]

[<TailCall>]
let rec private outermost (kind: TypeReference) =
    if isNull kind.DeclaringType then
        kind
    else
        outermost kind.DeclaringType

let private nameOf (kind: TypeReference) = (outermost kind).Name.Split('`')[0]

/// A type that is declared in parts belongs to the earliest of their layers.
let private layerOf (kind: TypeReference) =
    [ for name, folder, _ in declarations do
          if name = nameOf kind && (outermost kind).Namespace.StartsWith "NoFreeSlide" then
              List.findIndex ((=) folder) layers ]
    |> List.sort
    |> List.tryHead

/// A type, and those that it is made of.
// fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
let rec private parts (kind: TypeReference) =
    match kind with
    | null -> []
    | :? GenericInstanceType as generic ->
        generic.ElementType :: List.collect parts (List.ofSeq generic.GenericArguments)
    | :? TypeSpecification as wrapped -> parts wrapped.ElementType
    | _ -> [ kind ]

let private usedBy (method: MethodDefinition) =
    [ method.ReturnType
      yield! method.Parameters |> Seq.map _.ParameterType
      if method.HasBody then
          yield! method.Body.Variables |> Seq.map _.VariableType

          for instruction in method.Body.Instructions do
              match instruction.Operand with
              | :? TypeReference as kind -> kind
              | :? GenericInstanceMethod as call -> yield! Seq.append [ call.DeclaringType ] call.GenericArguments
              | :? MemberReference as used -> used.DeclaringType
              | _ -> () ]

let private runtime =
    lazy ModuleDefinition.ReadModule(typeof<Simulation>.Assembly.Location, ReaderParameters(ReadSymbols = true))

/// Every use of one layer by another, as (user's layer, used layer, description).
let private arrows =
    lazy
        [ for kind in runtime.Value.GetTypes() do
              let own =
                  [ kind.BaseType
                    yield! kind.Interfaces |> Seq.map _.InterfaceType
                    yield! kind.Fields |> Seq.map _.FieldType ]

              let layerOfMethod (method: MethodDefinition) =
                  method.DebugInformation.SequencePoints
                  |> Seq.tryPick (fun point ->
                      declarations
                      |> List.tryFind (fun (_, _, file) -> file = Path.GetFileName point.Document.Url))
                  |> Option.map (fun (_, folder, _) -> List.findIndex ((=) folder) layers)
                  |> Option.orElse (layerOf kind)

              for layer, used in
                  (layerOf kind, own)
                  :: [ for method in kind.Methods -> layerOfMethod method, usedBy method ] do
                  for other in used |> List.collect parts |> List.distinctBy _.FullName do
                      match layer, layerOf other with
                      | Some user, Some target -> user, target, $"{nameOf kind} uses {nameOf other}"
                      | _ -> () ]
        |> List.distinct

let private against (order: string list) =
    let rank (layer: int) =
        List.findIndex ((=) layers[layer]) order

    [ for user, used, text in arrows.Value do
          if rank used > rank user then
              $"{text}, from {layers[user]} to {layers[used]}" ]

[<Tests>]
let tests =
    testSequenced
    <| testList
        "layers"
        [ test "no layer uses a later one" { Expect.isEmpty (String.concat "\n" (against layers)) "the wrong arrows" }

          test "an arrow the wrong way is seen" {
              let swapped = layers |> List.except [ "Linear" ] |> fun rest -> rest @ [ "Linear" ]
              Expect.contains (against swapped) "Assembler uses BlockMatrix, from Assembly to Linear" "the arrows"
          }

          test "internal types have their folder's namespace, and public ones the product's" {
              for kind in runtime.Value.Types do
                  for layer in Option.toList (layerOf kind) do
                      let expected =
                          if kind.IsPublic then
                              "NoFreeSlide"
                          else
                              $"NoFreeSlide.{layers[layer]}"

                      Expect.equal kind.Namespace expected kind.Name
          } ]
