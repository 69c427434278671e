using TorchSharp;
using static TorchSharp.torch;

namespace Qcds.Lab.Torch;

/// <summary>
/// TorchSharp 0.107 does not keep a <see cref="Scalar"/> or a tensor alive while native code uses it, so a collection on another thread
/// can free it mid-call. Tensors are safe inside a dispose scope. Scalars are not, and TorchSharp makes its own for the operator +,
/// for any operator with a plain number, and in square, arange and its optimisers. Use these methods instead.
/// </summary>
internal static class Arithmetic
{
    private static readonly Scalar One = 1;

    public static Tensor Plus(this Tensor left, Tensor right) => left.add(right, One);

    public static Tensor Plus(this Tensor left, double right)
    {
        using Scalar term = right;
        return left.add(term, One);
    }

    public static Tensor Times(this Tensor left, double right)
    {
        using Scalar factor = right;
        return left.mul(factor);
    }
}
