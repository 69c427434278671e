using System.Reflection;
using Qcds.Lab.Core;

namespace Qcds.Lab.Training;

public enum EngineKind
{
    Adjoint,
    TorchCpu,
    TorchCuda,
}

/// <summary>Reaches Qcds.Lab.Torch by name, because only a build that asks for it has that assembly and its 600 MB of libraries.</summary>
public static class OptionalTorch
{
    private const string AssemblyName = "Qcds.Lab.Torch";

    public static IEngine Engine(EngineKind kind) =>
        kind == EngineKind.Adjoint ? new AdjointEngine() : Create<IEngine>("TorchEngine", "engine", kind == EngineKind.TorchCuda);

    /// <param name="typeName">A class of that assembly, without its namespace.</param>
    /// <param name="field">The option that asked for it, for the message if this build has none.</param>
    public static T Create<T>(string typeName, string field, params object[] arguments)
    {
        Type type = Type.GetType($"{AssemblyName}.{typeName}, {AssemblyName}") ?? throw new BadInputException(
            field,
            "this needs TorchSharp, which this build of qcds leaves out. Build it again with -p:Torch=cpu or -p:Torch=cuda, " +
            "as in: dotnet build -c Release src/Qcds.Lab.Cli -p:Torch=cpu");
        const BindingFlags Constructors = BindingFlags.Public | BindingFlags.Instance | BindingFlags.DoNotWrapExceptions;
        return (T)Activator.CreateInstance(type, Constructors, binder: null, arguments, culture: null)!;
    }
}
