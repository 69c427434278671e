using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using TorchSharp;

namespace Qcds.Lab.Torch.Tests;

public sealed class ArithmeticTests
{
    /// <summary>The fault that this guards against shows only rarely, so the test reads which methods the engine calls.</summary>
    [Fact]
    public void The_engine_calls_nothing_known_to_leave_a_scalar_to_the_finalizer()
    {
        Module engine = typeof(Arithmetic).Module;
        using PEReader file = new(File.OpenRead(engine.Assembly.Location));
        MetadataReader metadata = file.GetMetadataReader();

        IEnumerable<string> risky = metadata.MemberReferences
            .Where(member => metadata.GetMemberReference(member).Parent.Kind == HandleKind.TypeReference)
            .Select(member => engine.ResolveMember(MetadataTokens.GetToken(member)))
            .OfType<MethodBase>()
            .Where(method => method.Module == typeof(Scalar).Module && NeedsAScalar(method))
            .Select(method => $"{method.Name}({string.Join(", ", method.GetParameters().Select(each => each.ParameterType.Name))})");

        // These are the three that Arithmetic calls, with scalars that it keeps alive.
        Assert.Equal(["add(Scalar, Scalar)", "add(Tensor, Scalar)", "mul(Scalar)"], risky.Order(StringComparer.Ordinal));
    }

    private static bool NeedsAScalar(MethodBase method) =>
        method.DeclaringType == typeof(torch.optim)
        || method.Name is "op_Addition" or "add" or "add_" or "square"
        || method.GetParameters().Any(parameter => parameter.ParameterType == typeof(Scalar)
            || (parameter.ParameterType.IsPrimitive && method.IsSpecialName && method.IsStatic && method.DeclaringType != typeof(Scalar)));
}
