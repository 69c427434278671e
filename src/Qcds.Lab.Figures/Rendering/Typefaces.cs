using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text;
using ScottPlot;
using SkiaSharp;

namespace Qcds.Lab.Figures.Rendering;

/// <summary>The font that figures carry with them, Inter, so that they look the same on a machine that has no fonts.</summary>
internal static class Typefaces
{
    public static SKTypeface Regular { get; } = Load("Regular");

    public static SKTypeface Bold { get; } = Load("SemiBold");

    /// <summary>Makes the plotting library use it too. It must come before the first plot is made.</summary>
    public static void Install()
    {
        Fonts.DefaultFontStyle = Regular;
        Fonts.Default = Regular.FamilyName;
    }

    /// <summary>One line that the font can draw. It has no bra and ket brackets, so their nearest shapes stand in.</summary>
    public static string Drawable(string text) => string.Concat(text.EnumerateRunes().Select(rune => rune.Value switch
    {
        '⟨' => "‹",
        '⟩' => "›",
        _ when Rune.IsControl(rune) => " ",
        _ => Regular.ContainsGlyph(rune.Value) ? rune.ToString() : "?",
    }));

    /// <summary>
    /// The package's assembly has one resource, an archive: its own length, the length of an index, the index (a version, a count, and
    /// each file's path, offset and size), then the contents.
    /// </summary>
    private static SKTypeface Load(string weight)
    {
        using Stream package = typeof(Typefaces).Assembly.GetManifestResourceStream("inter")!;
        using PEReader assembly = new(package);
        BlobReader archive = assembly.GetSectionData(assembly.PEHeaders.CorHeader!.ResourcesDirectory.RelativeVirtualAddress).GetReader();
        archive.Offset = sizeof(int);
        int contents = archive.ReadInt32() + archive.Offset;
        _ = archive.ReadInt32();
        for (int remaining = archive.ReadInt32(); remaining > 0; remaining--)
        {
            (string path, int offset, int size) = (archive.ReadUTF8(archive.ReadByte()), archive.ReadInt32(), archive.ReadInt32());
            if (path == $"/Assets/Inter-{weight}.ttf")
            {
                archive.Offset = contents + offset;
                return SKTypeface.FromData(SKData.CreateCopy(archive.ReadBytes(size)));
            }
        }

        throw new InvalidOperationException($"The font package has no weight {weight}.");
    }
}
