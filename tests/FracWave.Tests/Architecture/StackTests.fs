/// The .NET 10 compiler zeroes a large stackalloc of constant size by a call, ahead of the method's first references.
/// A collection during that call takes old stack contents for objects, and the process dies.
module FracWave.Tests.Architecture.StackTests

open System
open System.Reflection
open Expecto

/// The sizes in bytes that a method gives as "ldc.i4 size; conv.u; localloc". Sizes below 128 have a shorter form,
/// and are zeroed without a call.
let private largeConstantAllocations (body: MethodBody) =
    [ for code in Array.windowed 8 (body.GetILAsByteArray()) do
          if code[0] = 0x20uy && code[5..] = [| 0xE0uy; 0xFEuy; 0x0Fuy |] then
              BitConverter.ToInt32(code, 1) ]

let private allocations =
    lazy
        [ for owner in typeof<FracWave.Point>.Assembly.DefinedTypes do
              for method in
                  Seq.append (Seq.cast<MethodBase> owner.DeclaredMethods) (Seq.cast owner.DeclaredConstructors) do
                  for body in Option.ofObj (method.GetMethodBody()) |> Option.toList do
                      for size in largeConstantAllocations body ->
                          $"{owner.Name}.{method.Name}: {size}", body.InitLocals ]

[<Tests>]
let tests =
    test "every large stackalloc of constant size is marked [SkipLocalsInit]" {
        Expect.isNonEmpty allocations.Value "the search finds allocations"
        Expect.isEmpty (List.filter snd allocations.Value) $"the zeroed ones of %A{allocations.Value}"
    }
