using Qcds.Lab.Core;
using TorchSharp;

namespace Qcds.Lab.Torch;

internal static class TorchDevice
{
    /// <summary>Loads the native libraries, and explains it if they or the GPU are missing.</summary>
    /// <param name="field">The option that asked for TorchSharp.</param>
    public static torch.Device Open(bool cuda, string field)
    {
        try
        {
            torch.InitializeDeviceType(DeviceType.CPU);
            return !cuda ? torch.CPU
                : torch.cuda.is_available() ? torch.CUDA
                : throw new BadInputException("device", "TorchSharp finds no CUDA device. It needs an NVIDIA GPU with its driver, and a build with -p:Torch=cuda.");
        }
        catch (Exception error) when (error is TypeInitializationException or DllNotFoundException or NotSupportedException)
        {
            throw new BadInputException(
                field,
                "TorchSharp's native library did not load. On Linux it needs libstdc++ from GCC 13 or later (GLIBCXX_3.4.32), " +
                $"which Debian 12 and Ubuntu 22.04 lack. {error.GetBaseException().Message.Split('\n')[0]}");
        }
    }
}
