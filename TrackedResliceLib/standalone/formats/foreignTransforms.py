"""Refuses the transforms of other programs. Each has its own axes, and Slicer would take many for ITK's."""

import re
from pathlib import Path

from ...files.text.reporting import fault, ignoreNote
from .nifti import NIFTI_ENDINGS, RAS_DISPLACEMENTS, VECTORS, niftiHeader
from .volumes import readVoxels

_BY_HAND = "save the displacements in LPS as a NIfTI of X x Y x Z x 1 x 3 with the intent 1007 and no intent name"
# A pattern for the file's ending and, on the next lines, its beginning; and what such a file is.
_FILES = {
    r"\nMATLAB": "MATLAB data, such as SPM's parameters. Write its matrix from RAS to RAS into a text file",
    r"\n\s*nxforms": "FreeSurfer's LTA. Convert it: lta_convert --inlta IN.lta --outitk OUT.txt",
    r"\nMNI Transform": "an MNI transform. Convert it: lta_convert --inmni IN.xfm --outitk OUT.txt --src SRC --trg REF",
    r"^\.m3z": "FreeSurfer's warp. Convert it: mri_warp_convert --inm3z IN.m3z --outitk OUT.nii.gz",
    r"#.*3d(volreg|Allineate)": "AFNI's matrix, which is in LPS. Convert it to an ITK transform",
    r"^\.(mat|fsl|flirt)\n[^\0]*\Z": "usually FSL's matrix, which is not in RAS. Convert it: c3d_affine_tool "
    "-ref REF -src SRC IN.mat -fsl2ras -oitk OUT.tfm; or, if it is in RAS, rename it to .txt",
}


def refuseForeignFile(path: Path, beginning: str) -> None:
    for pattern, cause in _FILES.items():
        if re.search(pattern, f"{path.suffix.lower()}\n{beginning}"):
            raise fault(path, f"this is {cause}")


def requireItkField(path: Path) -> None:
    """Slicer takes any image for a displacement field, even a scan."""
    if path.name.lower().endswith(NIFTI_ENDINGS):
        header = niftiHeader(path)
        intent, rest = int(header.get("intent_code", 0)), header.get_data_shape()[3:]
        if intent in range(2006, 2010) or rest == (3,):
            advice = "wb_command -convert-warpfield -from-fnirt IN SRC -to-itk OUT"
            raise fault(path, f"this looks like FSL's warp, and not like ITK's. Convert a relative field: {advice}")
        if rest == (1, 3) and (intent not in (RAS_DISPLACEMENTS, VECTORS) or header["intent_name"] != b""):
            raise fault(path, f"this is not ITK's field, but one like SPM's or NiftyReg's positions; {_BY_HAND}")
    values = readVoxels(path, ignoreNote).values
    if values.shape[3] != 3 or values.dtype.kind == "u":
        raise fault(path, "this is an image, and no displacement field; give the transform that a registration wrote")
