using Qcds.Lab.Core.Circuits;

namespace Qcds.Lab.Testing;

public static class Cat
{
    /// <summary>With ideal gates Pe = sin²(0.24 × depth × alpha_p).</summary>
    public static Circuit OfDepth(int depth) => new(
        "cat",
        [
            .. Enumerable.Range(0, depth).Select(
                layer => new Layer(new Rotation(layer == 0 ? Math.PI / 2 : 0, 0), 0.24, layer % 2 * Math.PI)),
        ],
        new Rotation(0, 0));
}
