/// Programs written against a release must keep working. The files in api/ list all that is public; a line may be added
/// to them, but never changed or removed.
module FracWave.Tests.Architecture.PublicApiTests

open System
open System.IO
open System.Reflection
open Expecto
open FracWave.Tests

// fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
let rec private nameOf (t: Type) =
    if t.IsByRef then
        $"ref {nameOf (t.GetElementType())}"
    elif t.IsArray then
        $"{nameOf (t.GetElementType())}[]"
    elif t.IsGenericType then
        let arguments = t.GetGenericArguments() |> Seq.map nameOf |> String.concat ", "
        $"{t.Name.Split('`')[0]}<{arguments}>"
    else
        t.Name

/// Attributes that change how source code may use a member.
let private marks (attributes: CustomAttributeData seq) =
    let relevant =
        set
            [ "CompilationArgumentCounts"
              "RequireQualifiedAccess"
              "AutoOpen"
              "Extension"
              "ParamArray"
              "ParamCollection"
              "RequiredMember"
              "OptionalArgument" ]

    let show (argument: CustomAttributeTypedArgument) =
        match argument.Value with
        | :? seq<CustomAttributeTypedArgument> as items ->
            items |> Seq.map (fun item -> $" {item.Value}") |> String.concat ""
        | value -> $" {value}"

    [ for attribute in attributes do
          let name = attribute.AttributeType.Name.Replace("Attribute", "")

          if relevant.Contains name then
              $"""[{name.Replace("CompilationArgumentCounts", "Curried")}{attribute.ConstructorArguments |> Seq.map show |> String.concat ""}] """ ]
    |> List.sort
    |> String.concat ""

let private signature (method: MethodBase) =
    let parameter (p: ParameterInfo) =
        let fallback =
            if p.HasDefaultValue then
                sprintf " = %A" p.DefaultValue
            else
                ""

        $"{marks p.CustomAttributes}{nameOf p.ParameterType} {p.Name}{fallback}"

    let result =
        match method with
        | :? MethodInfo as info -> $": {nameOf info.ReturnType}"
        | _ -> ""

    let kind = if method.IsStatic then "static " else ""
    $"""{marks method.CustomAttributes}{kind}{method.Name}({method.GetParameters() |> Seq.map parameter |> String.concat ", "}){result}"""

let private linesOf (t: Type) =
    let declared =
        BindingFlags.Public
        ||| BindingFlags.Instance
        ||| BindingFlags.Static
        ||| BindingFlags.DeclaredOnly

    let kind =
        if t.IsInterface then "interface"
        elif t.IsValueType then "struct"
        else "class"

    [ $"{marks t.CustomAttributes}{kind}"
      if not (isNull t.BaseType) && t.IsSubclassOf typeof<exn> then
          $"inherits {nameOf t.BaseType}"

      // One line for them all: a further abstract member breaks every implementation, and a further case every match.
      if t.IsInterface then
          "requires "
          + (t.GetMethods()
             |> Seq.filter _.IsAbstract
             |> Seq.map _.Name
             |> Seq.sort
             |> String.concat ", ")
      if Reflection.FSharpType.IsUnion t then
          "cases "
          + (Reflection.FSharpType.GetUnionCases t |> Seq.map _.Name |> String.concat ", ")

      for implemented in t.GetInterfaces() do
          if implemented.IsVisible && not t.IsEnum && not (t.IsSubclassOf typeof<exn>) then
              $"implements {nameOf implemented}"
      for item in t.GetMembers declared do
          match item with
          | :? MethodBase as method -> signature method
          | :? FieldInfo as field when field.IsLiteral -> $"{field.Name} = {field.GetRawConstantValue()}"
          | :? FieldInfo as field when not field.IsSpecialName -> $"{field.Name}: {nameOf field.FieldType}"
          | _ -> () ]
    |> List.map (fun line -> $"{t.FullName}  {line}")

[<Tests>]
let tests =
    testList
        "public API"
        [ for name in [ "FracWave"; "FracWave.FSharp"; "FracWave.Laws"; "FracWave.Plots" ] do
              test $"""{name.Replace('.', ' ')} keeps all that it has released""" {
                  let path = Path.Combine(repositoryRoot, "api", $"{name}.txt")
                  let locked = Set(File.ReadAllLines path)
                  let current = Assembly.Load(name).GetExportedTypes() |> Seq.collect linesOf |> Set
                  Expect.equal (List.ofSeq (locked - current)) [] "what was removed or changed"

                  if Environment.GetEnvironmentVariable "FRACWAVE_LOCK_API" = "1" then
                      File.WriteAllText(path, (current |> String.concat "\n") + "\n")
                  else
                      Expect.equal
                          (List.ofSeq (current - locked))
                          []
                          "what is new: run the tests with FRACWAVE_LOCK_API=1 to lock it"
              } ]
