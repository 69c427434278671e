using System.Reflection;
using System.Runtime.InteropServices;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.LabOne;

/// <summary>
/// The functions of ziAPI.h that we use, under their own names. An int result is 0 or a code of <see cref="LabOneErrors"/>.
/// </summary>
internal static partial class ZiApi
{
    private const string Library = "ziAPI";
    private const StringMarshalling Utf8 = StringMarshalling.Utf8;

    private static readonly Lock Loading = new();
    private static nint _handle;

    /// <summary>
    /// Binds the functions below to the user's library. The runtime binds each only once, so a process keeps its first library.
    /// </summary>
    public static void Load(LabOneSettings settings)
    {
        string path = LabOneLibrary.Locate(settings);
        nint handle = Open(settings, path);
        IEnumerable<string> functions =
            typeof(ZiApi).GetMethods().Select(method => method.Name).Where(name => name.StartsWith(Library, StringComparison.Ordinal));
        if (functions.FirstOrDefault(name => !NativeLibrary.TryGetExport(handle, name, out _)) is { } missing)
        {
            NativeLibrary.Free(handle);
            throw LabOneLibrary.Unusable(settings, path, $"it has no function {missing}, so it is too old or another library");
        }

        lock (Loading)
        {
            if (_handle == 0)
            {
                _handle = handle;
                NativeLibrary.SetDllImportResolver(Assembly.GetExecutingAssembly(), (name, _, _) => name == Library ? _handle : 0);
            }
            else if (_handle != handle)
            {
                throw LabOneLibrary.Unusable(settings, path, "this process has loaded another copy, and must be restarted");
            }
        }
    }

    [LibraryImport(Library)]
    public static partial int ziAPIInit(out nint connection);

    [LibraryImport(Library)]
    public static partial int ziAPIDestroy(nint connection);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int ziAPIConnectEx(nint connection, string host, ushort port, int apiLevel, string? implementation);

    [LibraryImport(Library)]
    public static partial int ziAPIDisconnect(nint connection);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int ziAPIConnectDevice(nint connection, string serial, string deviceInterface, string? parameters);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int ziAPISetValueI(nint connection, string path, long value);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int ziAPISyncSetValueI(nint connection, string path, ref long value);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int ziAPISetValueD(nint connection, string path, double value);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int ziAPISetComplexData(nint connection, string path, double real, double imaginary);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int ziAPISetVector(nint connection, string path, ReadOnlySpan<byte> data, ZiElementType type, ulong elements);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int ziAPIGetValueI(nint connection, string path, out long value);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int ziAPIGetValueD(nint connection, string path, out double value);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int ziAPIGetValueString(nint connection, string path, Span<byte> buffer, out uint length, uint bufferSize);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int ziAPIGetValueAsPollData(nint connection, string path);

    [LibraryImport(Library)]
    public static partial int ziAPISync(nint connection);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int ziAPISubscribe(nint connection, string path);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int ziAPIUnSubscribe(nint connection, string path);

    [LibraryImport(Library)]
    public static partial nint ziAPIAllocateEventEx();

    [LibraryImport(Library)]
    public static partial void ziAPIDeallocateEventEx(nint ziEvent);

    [LibraryImport(Library)]
    public static partial int ziAPIPollDataEx(nint connection, nint ziEvent, uint timeoutMilliseconds);

    [LibraryImport(Library)]
    public static partial int ziAPIGetLastError(nint connection, Span<byte> buffer, uint bufferSize);

    [LibraryImport(Library)]
    public static partial int ziAPIGetError(int code, out nint staticText, out int codeBase);

    [LibraryImport(Library)]
    public static partial nint ziAPIAllocateCompileResult();

    [LibraryImport(Library)]
    public static partial void ziAPIDeallocateCompileResult(nint result);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int ziAPICompileSeqC(
        string source, string deviceType, string options, uint core, string argumentsJson, nint result);

    private static nint Open(LabOneSettings settings, string path)
    {
        try
        {
            return NativeLibrary.Load(path);
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            // The loader's own reason is on the last line, after general advice.
            string reason = File.Exists(path) ? error.Message.Trim().Split('\n')[^1] : "there is no such file";
            throw LabOneLibrary.Unusable(settings, path, reason, error);
        }
    }
}
